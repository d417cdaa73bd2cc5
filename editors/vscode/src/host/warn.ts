// Tells the user why what they asked for did not happen.

import * as vscode from "vscode";
import { reason, withoutLinks } from "./plain-text";

export function warn(error: unknown): void {
  void vscode.window.showWarningMessage(withoutLinks(`DVE: ${reason(error)}`));
}
