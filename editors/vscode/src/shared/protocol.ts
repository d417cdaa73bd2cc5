// The parts of the server's custom messages that the extension reads. `docs/server.md` defines them.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Binding {
  name: string;
  value: string;
}

export interface Result {
  name: string;
  verdict: "pending" | "holds" | "violated" | "unknown";
  message: string;
}

export interface Selection {
  search: number;
  result: string;
  step: number;
  location: { uri: string; range: Range };
}

export interface Status {
  uri: string;
  version: number | null;
  state: "unverified" | "verifying" | "holds" | "violated" | "unknown" | "outOfDate" | "errors";
  text: string;
  running: boolean;
  outOfDate: boolean;
  results: Result[];
  selection: Selection | null;
}

export interface Message {
  channel: string;
  values: number[];
  /** `null` when a buffer is read. */
  from: number | null;
  /** `null` when a buffer is written. */
  to: number | null;
}

export interface Step {
  transitions?: number[];
  message?: Message;
  inputs?: Binding[];
  changes?: Binding[];
}

export interface FailingInputs {
  sentence: string;
  examples: string[];
}

export interface Counterexample {
  uri: string;
  search: number;
  result: string;
  summary: string;
  details: string[];
  processes: { name: string; initial: string }[];
  inputs: Binding[];
  /** Found after the verdicts. */
  failingInputs: FailingInputs | null;
  transitions: { process: number; to: string; label: string; range: Range }[];
  steps: Step[];
  loop: number | null;
  repeats: boolean;
  fails: boolean;
}

export interface Values {
  step: number;
  values: (Binding & { changed: boolean })[];
}

export interface Marked {
  range: Range;
  onPath: boolean;
  current: boolean;
  dead: boolean;
}

export interface Diagram {
  process: string;
  range: Range;
  states: (Marked & { name: string; initial: boolean; committed: boolean; accepting: boolean })[];
  transitions: (Marked & { from: number; to: number; label: string })[];
}

export interface StepChoice {
  search?: number;
  result: string;
  step: number;
}

/** The debugger's launch arguments. There are more, which are passed on unread. */
export interface Launch {
  uri: string;
  property: string | null;
}

/** Each request's parameters beside `textDocument`, and its answer. */
export interface Requests {
  "dve/status": [object, Status];
  "dve/counterexample": [{ result: string }, Counterexample | null];
  "dve/values": [object, Values | null];
  "dve/setStep": [StepChoice, Selection];
  "dve/launch": [{ result?: string }, Launch];
  "dve/diagram": [{ position: Position }, Diagram | null];
}
