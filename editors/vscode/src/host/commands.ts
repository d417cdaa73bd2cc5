// The commands of the palette and the keys. Those that lenses carry belong to the server.

import * as vscode from "vscode";
import type { CounterexamplePanel } from "./counterexample-panel";
import { replay, simulate } from "./debugger";
import type { DiagramPanel } from "./diagram-panel";
import { currentEditor } from "./editors";
import type { Server } from "./server";
import { warn } from "./warn";

export function registerCommands(
  server: Server,
  counterexample: CounterexamplePanel,
  diagram: DiagramPanel,
): vscode.Disposable {
  const onModel: Record<string, (uri: vscode.Uri) => Promise<void> | void> = {
    verifyModel: (uri) => server.execute("dve.verify", uri),
    cancelSearch: (uri) => server.execute("dve.cancel", uri),
    goToNextStep: (uri) => server.execute("dve.nextStep", uri),
    goToPreviousStep: (uri) => server.execute("dve.previousStep", uri),
    showCounterexample: () => {
      counterexample.show();
    },
    showDiagram: () => {
      diagram.show();
    },
    debugCounterexample: (uri) => replay(server, uri),
    simulate: (uri) => simulate(server, uri),
  };
  return vscode.Disposable.from(
    ...Object.entries(onModel).map(([name, run]) =>
      vscode.commands.registerCommand(`dve.${name}`, () => runOnModel(run)),
    ),
    vscode.commands.registerCommand("dve.restartServer", server.restart),
    vscode.commands.registerCommand("dve.showLog", () => {
      server.showLog();
    }),
  );
}

async function runOnModel(run: (uri: vscode.Uri) => Promise<void> | void): Promise<void> {
  try {
    const editor = currentEditor();
    if (!editor) {
      throw new Error("open a model first");
    }
    await run(editor.document.uri);
  } catch (error) {
    warn(error);
  }
}
