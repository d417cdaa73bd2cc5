// What the extension and its webviews tell each other.

import type { Counterexample, Diagram, FailingInputs, Range, Values } from "./protocol";

/** A webview sends this whenever it has been loaded, and so has nothing to show. */
export interface Ready {
  type: "ready";
}

export interface Notice {
  type: "notice";
  text: string;
}

export type ToChart =
  | Notice
  | { type: "run"; run: Counterexample }
  | { type: "failingInputs"; failing: FailingInputs | null }
  /** `serial` is that of the last `select` that the server has seen. */
  | { type: "state"; values: Values; violated: string[]; outOfDate: boolean; serial: number }
  /** The transitions on which the user has put the cursor. */
  | { type: "cursor"; transitions: number[] };

export type FromChart =
  | { type: "select"; step: number; part: number; serial: number }
  | { type: "choose"; result: string }
  | { type: "chooseInputs"; inputs: string }
  | { type: "focusEditor" }
  | { type: "debug" };

export type ToDiagram = Notice | { type: "diagram"; diagram: Diagram };

export interface FromDiagram {
  type: "reveal";
  range: Range;
}
