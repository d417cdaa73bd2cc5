// Chooses the `dve` binary.

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export const PATH_SETTING = "dve.server.path";

/**
 * The binary that the setting names, else the one inside the extension, else the one on the `PATH`.
 * The manifest restricts the setting, so VS Code hides the value that an untrusted workspace gives it.
 */
export function findBinary(extension: vscode.Uri): string {
  const chosen = vscode.workspace.getConfiguration().get<unknown>(PATH_SETTING);
  if (typeof chosen === "string" && chosen.trim() !== "") {
    return expand(chosen.trim());
  }
  const name = process.platform === "win32" ? "dve.exe" : "dve";
  const bundled = path.join(extension.fsPath, "server", name);
  return existsSync(bundled) ? bundled : name;
}

function expand(setting: string): string {
  if (/^~[\\/]/.test(setting)) {
    return path.join(homedir(), setting.slice(1));
  }
  const isBareName = path.basename(setting) === setting;
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  return folder && !isBareName ? path.resolve(folder.uri.fsPath, setting) : setting;
}
