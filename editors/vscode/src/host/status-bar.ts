// The verdict on the current model, in the status bar.

import * as vscode from "vscode";
import type { Result, Status } from "../shared/protocol";
import { currentEditor } from "./editors";
import { withoutIcons } from "./plain-text";
import type { Server } from "./server";

interface Look {
  icon: string;
  command: string;
  hint: string;
  background?: "error" | "warning";
}

const VERIFY = { command: "dve.verifyModel", hint: "Click to verify." };
const LOOKS: Record<Status["state"] | "stopped", Look> = {
  unverified: { icon: "circle-large-outline", ...VERIFY },
  verifying: { icon: "sync~spin", command: "dve.cancelSearch", hint: "Click to cancel." },
  holds: { icon: "pass", ...VERIFY },
  unknown: { icon: "question", background: "warning", ...VERIFY },
  outOfDate: { icon: "history", ...VERIFY },
  violated: {
    icon: "error",
    background: "error",
    command: "dve.showCounterexample",
    hint: "Click to see the counterexample.",
  },
  errors: {
    icon: "warning",
    command: "workbench.actions.view.problems",
    hint: "Click to see the errors.",
  },
  stopped: {
    icon: "debug-disconnect",
    background: "error",
    command: "dve.restartServer",
    hint: "Click to restart it.",
  },
};

const MARKS: Record<Result["verdict"], string> = {
  pending: "…",
  holds: "✓",
  violated: "✗",
  unknown: "?",
};

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "status",
    vscode.StatusBarAlignment.Left,
  );
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.item.name = "DVE Verification";
    const update = () => {
      this.update();
    };
    this.subscriptions = [
      server.onDidChange(update),
      vscode.window.onDidChangeActiveTextEditor(update),
      vscode.window.onDidChangeVisibleTextEditors(update),
      vscode.workspace.onDidOpenTextDocument(update),
    ];
    update();
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, this.item).dispose();
  }

  private update(): void {
    const editor = currentEditor();
    const status = editor && this.server.status(editor.document.uri);
    if (editor && this.server.failure) {
      this.show(LOOKS.stopped, "server stopped", [this.server.failure]);
    } else if (status) {
      const heading = status.outOfDate ? ["These results are for an earlier text:"] : [];
      this.show(LOOKS[status.state], status.text, [...heading, ...status.results.map(describe)]);
    } else {
      this.item.hide();
    }
  }

  private show({ icon, command, hint, background }: Look, text: string, lines: string[]): void {
    this.item.text = `$(${icon}) DVE: ${withoutIcons(text)}`;
    this.item.accessibilityInformation = { label: `DVE: ${text}. ${hint}`, role: "button" };
    this.item.tooltip = [...lines, hint].join("\n");
    this.item.command = command;
    this.item.backgroundColor =
      background && new vscode.ThemeColor(`statusBarItem.${background}Background`);
    this.item.show();
  }
}

function describe({ name, verdict, message }: Result): string {
  return `${MARKS[verdict]} ${name}: ${verdict === "holds" && !message ? "passes" : message || verdict}`;
}
