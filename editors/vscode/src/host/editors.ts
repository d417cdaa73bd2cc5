// Finds the user's documents, and moves their editors.

import * as vscode from "vscode";
import type { Range } from "../shared/protocol";

const MODEL = "dve";
export const LTL = "dve-ltl";

/** Other schemes hold copies, such as the old side of a diff, which nobody wants verified. */
export const SELECTOR = [MODEL, LTL].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isOurs(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SELECTOR, document) > 0;
}

/** That of the last answer. The status bar asks whenever the active editor changes. */
let latest: vscode.TextDocument | undefined;

/** The editor that a command means. While a panel has the focus, that is the one that had it last. */
export function currentEditor(): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const candidates = activeTextEditor ? [activeTextEditor] : visibleTextEditors;
  const ours = candidates.filter((editor) => isOurs(editor.document));
  const editor = ours.find(({ document }) => document === latest) ?? ours[0];
  latest = editor?.document ?? latest;
  return editor;
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** Shows a document where it is already open, so that it never covers a panel. */
export async function reveal(
  uri: vscode.Uri,
  options: { range?: Range | undefined; preserveFocus: boolean },
): Promise<void> {
  const isIt = (other: vscode.Uri) => other.toString() === uri.toString();
  const { activeTextEditor, visibleTextEditors, tabGroups } = vscode.window;
  const visible = [activeTextEditor, ...visibleTextEditors].find(
    (it) => it && isIt(it.document.uri),
  );
  const tab = tabGroups.all
    .flatMap((group) => group.tabs)
    .find(({ input }) => input instanceof vscode.TabInputText && isIt(input.uri));
  const editor = await vscode.window.showTextDocument(uri, {
    viewColumn: visible?.viewColumn ?? tab?.group.viewColumn ?? vscode.ViewColumn.One,
    preserveFocus: options.preserveFocus,
  });
  if (options.range) {
    // The option `selection` would centre each step, and so shake the text on every key.
    const range = toRange(options.range);
    editor.selection = new vscode.Selection(range.end, range.start);
    const start = range.with({ end: range.start });
    editor.revealRange(start, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }
}
