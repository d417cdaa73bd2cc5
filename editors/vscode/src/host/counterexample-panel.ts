// Keeps the sequence chart at the step that the server has selected, and passes the user's choices back.

import * as vscode from "vscode";
import type { FromChart, Ready, ToChart } from "../shared/messages";
import type { Counterexample, Status, StepChoice } from "../shared/protocol";
import { coalesce } from "./coalesce";
import { currentEditor, reveal, toRange } from "./editors";
import { Panel } from "./panel";
import type { Server } from "./server";
import { warn } from "./warn";

const NOTICES: Record<Status["state"], string> = {
  unverified: "This model is not verified yet. Save it to verify it.",
  verifying: "Verifying…",
  holds: "All properties hold, so there is no counterexample.",
  violated: "Click a violation in the editor to see its counterexample.",
  unknown: "No counterexample was found, but some results are unknown.",
  outOfDate: "The model has changed. Save it to verify it.",
  errors: "The model has errors, so it is not verified.",
};

/** A step, and which of its transitions to show. */
type Choice = StepChoice & { part: number };

export class CounterexamplePanel implements vscode.Disposable {
  private readonly panel: Panel<ToChart, FromChart>;
  private readonly subscriptions: vscode.Disposable[];
  private readonly refresh: () => void;
  private document: vscode.Uri | undefined;
  /** What the chart holds. Edits and the end of the search change `key`, and it is fetched again. */
  private shown: { key: string; run: Counterexample } | undefined;
  /** A page that has just loaded may have missed `shown`, or may be taking keys for it already. */
  private mayBeBlank = false;
  /** The user's latest choice, until it is sent to the server. */
  private choice: Choice | undefined;
  private serial = 0;
  private wasClosed = false;

  constructor(
    extension: vscode.Uri,
    private readonly server: Server,
  ) {
    this.refresh = coalesce(() => this.update(), server.note.bind(server));
    this.panel = new Panel(extension, {
      name: "chart",
      title: "Counterexample",
      onMessage: (message) => {
        this.receive(message);
      },
      onClosed: () => (this.wasClosed = true),
    });
    this.subscriptions = [
      server.onDidChange(this.refresh),
      vscode.window.onDidChangeActiveTextEditor(this.refresh),
      vscode.window.onDidChangeTextEditorSelection((event) => {
        this.followCursor(event);
      }),
      server.onLensStep(() => {
        if (!this.panel.isOpen && !this.wasClosed) {
          this.panel.show({ preserveFocus: true });
        }
      }),
    ];
  }

  show(): void {
    this.document = currentEditor()?.document.uri;
    this.panel.show({ preserveFocus: false });
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, this.panel).dispose();
  }

  private receive(message: FromChart | Ready): void {
    const run = this.shown?.run;
    if (message.type === "ready") {
      this.mayBeBlank = true;
      this.serial = 0;
    } else if (message.type === "choose") {
      this.choice = { result: message.result, step: 0, part: 0 };
    } else if (message.type === "select") {
      const { step, part, serial } = message;
      this.serial = serial;
      this.choice = run && { search: run.search, result: run.result, step, part };
    } else if (message.type === "chooseInputs") {
      void this.chooseInputs(message.inputs);
    } else if (message.type === "debug") {
      void vscode.commands.executeCommand("dve.debugCounterexample");
    } else if (run) {
      void reveal(vscode.Uri.parse(run.uri), { preserveFocus: false });
    }
    this.refresh();
  }

  private async chooseInputs(inputs: string): Promise<void> {
    const run = this.shown?.run;
    try {
      if (run) {
        const choice = { result: run.result, inputs };
        await this.server.execute("dve.chooseInputs", vscode.Uri.parse(run.uri), choice);
      }
    } catch (error) {
      warn(error);
    }
  }

  private async update(): Promise<void> {
    if (vscode.window.activeTextEditor || !this.document) {
      this.document = currentEditor()?.document.uri ?? this.document;
    }
    const { document, choice, serial, server } = this;
    this.choice = undefined;
    if (!this.panel.isVisible) {
      return;
    }
    if (!document || !server.status(document)) {
      this.showNotice(server.failure ?? "Open a model to see its counterexamples.");
      return;
    }
    if (choice) {
      await this.go(document, choice).catch(server.note.bind(server));
    }
    const status = await server.request("dve/status", document, {});
    if (!status.selection) {
      this.showNotice(NOTICES[status.state]);
      return;
    }
    const { search, result } = status.selection;
    const key = JSON.stringify([status.uri, status.version, status.running, search, result]);
    if (this.mayBeBlank || this.shown?.key !== key) {
      const run = await server.request("dve/counterexample", document, { result });
      if (!run) {
        return;
      }
      const isNew = this.shown?.run.search !== run.search || this.shown.run.result !== run.result;
      if (isNew || this.mayBeBlank) {
        this.mayBeBlank = false;
        this.panel.post({ type: "run", run });
      }
      this.panel.post({ type: "failingInputs", failing: run.failingInputs });
      this.shown = { key, run };
    }
    const values = await server.request("dve/values", document, {});
    const violated = status.results.filter((it) => it.verdict === "violated").map((it) => it.name);
    if (values) {
      this.panel.post({ type: "state", values, violated, outOfDate: status.outOfDate, serial });
    }
  }

  /** The server would take the focus along to the editor, so the step is shown from here. */
  private async go(document: vscode.Uri, { part, ...choice }: Choice): Promise<void> {
    const { location } = await this.server.request("dve/setStep", document, choice);
    const run = this.shown?.run;
    const transition = run?.steps[choice.step - 1]?.transitions?.[part];
    const { range } =
      (transition === undefined ? undefined : run?.transitions[transition]) ?? location;
    await reveal(vscode.Uri.parse(location.uri), { range, preserveFocus: true });
  }

  private showNotice(text: string): void {
    this.shown = undefined;
    this.panel.post({ type: "notice", text });
  }

  private followCursor({ textEditor, kind }: vscode.TextEditorSelectionChangeEvent): void {
    const run = this.shown?.run;
    if (!run || vscode.Uri.parse(run.uri).toString() !== textEditor.document.uri.toString()) {
      return;
    }
    const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
    const isUserMove = kind === Keyboard || kind === Mouse;
    const transitions = run.transitions.flatMap(({ range }, index) =>
      isUserMove && toRange(range).contains(textEditor.selection.active) ? [index] : [],
    );
    this.panel.post({ type: "cursor", transitions });
  }
}
