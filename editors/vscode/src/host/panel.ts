// A webview beside the editor, which can load nothing but its own script and style sheet.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Ready } from "../shared/messages";

export interface Page<Incoming> {
  /** Names the view type, and the script and style sheet in `dist`. */
  name: string;
  title: string;
  usesWebAssembly?: boolean;
  onMessage: (message: Incoming | Ready) => void;
  onClosed?: () => void;
}

export class Panel<Outgoing, Incoming> implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly page: Page<Incoming>,
  ) {}

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  get isVisible(): boolean {
    return this.panel?.visible ?? false;
  }

  show({ preserveFocus }: { preserveFocus: boolean }): void {
    if (this.panel) {
      this.panel.reveal(undefined, preserveFocus);
      return;
    }
    const dist = vscode.Uri.joinPath(this.extension, "dist");
    const panel = vscode.window.createWebviewPanel(
      `dve.${this.page.name}`,
      this.page.title,
      { viewColumn: besideTheText(), preserveFocus },
      { enableScripts: true, enableForms: false, localResourceRoots: [dist] },
    );
    panel.iconPath = vscode.Uri.joinPath(this.extension, "language", "icon.svg");
    panel.webview.onDidReceiveMessage(this.page.onMessage);
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.page.onClosed?.();
    });
    panel.webview.html = this.html(panel.webview, dist);
    this.panel = panel;
  }

  post(message: Outgoing): void {
    void this.panel?.webview.postMessage(message);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private html(webview: vscode.Webview, dist: vscode.Uri): string {
    const { name, title, usesWebAssembly } = this.page;
    const asset = (file: string) =>
      webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
    const nonce = randomUUID();
    const policy = [
      "default-src 'none'",
      "base-uri 'none'",
      "form-action 'none'",
      `style-src 'nonce-${nonce}'`,
      `script-src 'nonce-${nonce}'${usesWebAssembly ? " 'wasm-unsafe-eval'" : ""}`,
    ];
    return `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
          <title>${title}</title>
          <link rel="stylesheet" nonce="${nonce}" href="${asset(`${name}.css`)}">
        </head>
        <body><script nonce="${nonce}" src="${asset(`${name}.js`)}"></script></body>
      </html>`;
  }
}

/** A panel joins the other one, instead of making a third column. */
function besideTheText(): vscode.ViewColumn {
  const isPanel = ({ input }: vscode.Tab) =>
    input instanceof vscode.TabInputWebview && /\bdve\./.test(input.viewType);
  const group = vscode.window.tabGroups.all.find(
    ({ tabs }) => tabs.every(isPanel) && tabs.length > 0,
  );
  return group?.viewColumn ?? vscode.ViewColumn.Beside;
}
