// Other tools use `.ltl` too, so such a file is ours only when a model stands beside it.

import * as path from "node:path";
import * as vscode from "vscode";
import { LTL } from "./editors";

export function claimLtlFiles(): vscode.Disposable {
  // A change of language opens the same document again, and that choice is the user's.
  const seen = new WeakSet<vscode.TextDocument>();
  const consider = async (document: vscode.TextDocument) => {
    if (
      seen.has(document) ||
      document.uri.scheme !== "file" ||
      !/\.ltl$/i.test(document.fileName)
    ) {
      return;
    }
    seen.add(document);
    if (!isAssociated(document) && (await hasModelBeside(document.uri))) {
      await vscode.languages.setTextDocumentLanguage(document, LTL);
    }
  };
  vscode.workspace.textDocuments.forEach((document) => void consider(document));
  return vscode.workspace.onDidOpenTextDocument(consider);
}

function isAssociated(document: vscode.TextDocument): boolean {
  const associations = vscode.workspace.getConfiguration("files").get<object>("associations", {});
  return Object.keys(associations)
    .map((glob) => (glob.includes("/") ? glob : `**/${glob}`))
    .some((pattern) => vscode.languages.match({ pattern }, document) > 0);
}

async function hasModelBeside(ltl: vscode.Uri): Promise<boolean> {
  const stem = path.parse(ltl.fsPath).name;
  const entries = await vscode.workspace.fs.readDirectory(vscode.Uri.joinPath(ltl, ".."));
  return entries
    .map(([name]) => path.parse(name))
    .some(({ name, ext }) => name === stem && ext.toLowerCase() === ".dve");
}
