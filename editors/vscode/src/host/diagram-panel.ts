// Keeps the diagram on the process under the cursor.

import * as vscode from "vscode";
import type { FromDiagram, ToDiagram } from "../shared/messages";
import type { Position } from "../shared/protocol";
import { coalesce } from "./coalesce";
import { currentEditor, reveal } from "./editors";
import { Panel } from "./panel";
import type { Server } from "./server";

export class DiagramPanel implements vscode.Disposable {
  private readonly panel: Panel<ToDiagram, FromDiagram>;
  private readonly subscriptions: vscode.Disposable[];
  /** A place in the process that is shown, which stays while the cursor is outside every process. */
  private shown: { uri: vscode.Uri; position: Position } | undefined;

  constructor(
    extension: vscode.Uri,
    private readonly server: Server,
  ) {
    const refresh = coalesce(() => this.update(), server.note.bind(server));
    this.panel = new Panel(extension, {
      name: "diagram",
      title: "Process Diagram",
      usesWebAssembly: true,
      onMessage: (message) => {
        if (message.type === "ready") {
          refresh();
        } else if (this.shown) {
          void reveal(this.shown.uri, { range: message.range, preserveFocus: true });
        }
      },
    });
    this.subscriptions = [
      server.onDidChange(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      vscode.window.onDidChangeTextEditorSelection(refresh),
    ];
  }

  show(): void {
    this.panel.show({ preserveFocus: true });
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, this.panel).dispose();
  }

  private async update(): Promise<void> {
    if (!this.panel.isVisible) {
      return;
    }
    const editor = currentEditor();
    const cursor = editor && { uri: editor.document.uri, position: editor.selection.start };
    const hasLeftFile = cursor && cursor.uri.toString() !== this.shown?.uri.toString();
    for (const place of hasLeftFile ? [cursor] : [cursor, this.shown]) {
      if (!place || !this.server.status(place.uri)) {
        continue;
      }
      const { uri, position } = place;
      const diagram = await this.server.request("dve/diagram", uri, {
        position: { line: position.line, character: position.character },
      });
      if (diagram) {
        this.shown = { uri, position: diagram.range.start };
        this.panel.post({ type: "diagram", diagram });
        return;
      }
    }
    this.shown = undefined;
    const text = this.server.failure ?? "Put the cursor in a process to see its diagram.";
    this.panel.post({ type: "notice", text });
  }
}
