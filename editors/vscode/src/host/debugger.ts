// Starts `dve dap`, with or without a `launch.json`.

import * as vscode from "vscode";
import type { Launch } from "../shared/protocol";
import { findBinary } from "./binary";
import { currentEditor, isOurs } from "./editors";
import type { Server } from "./server";

const TYPE = "dve";

export function registerDebugger(extension: vscode.Uri, server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(findBinary(extension), ["dap"]),
    }),
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      async resolveDebugConfiguration(_folder, given) {
        // F5 without a `launch.json` gives an empty configuration.
        const uri = given.type ? undefined : currentEditor()?.document.uri;
        return uri ? configure(await server.request("dve/launch", uri, {})) : given;
      },
    }),
    vscode.commands.registerCommand("dve.debug", start),
  );
}

/** Replays the selected counterexample. */
export async function replay(server: Server, uri: vscode.Uri): Promise<void> {
  const { selection } = await server.request("dve/status", uri, {});
  if (!selection) {
    throw new Error("there is no counterexample to debug");
  }
  await start(await server.request("dve/launch", uri, { result: selection.result }));
}

export async function simulate(server: Server, uri: vscode.Uri): Promise<void> {
  await start(await server.request("dve/launch", uri, {}));
}

function configure(launch: Launch): vscode.DebugConfiguration {
  const name = launch.property ? `Counterexample to ${launch.property}` : "Simulation";
  return { ...launch, type: TYPE, request: "launch", name };
}

/** The same for a model and its `.ltl` file. */
function stem(uri: vscode.Uri): string {
  return uri.fsPath.replace(/\.[^./\\]*$/, "");
}

async function start(launch: Launch): Promise<void> {
  const model = vscode.Uri.parse(launch.uri);
  // The debugger reads from disk, and VS Code itself saves nothing while a panel has the focus.
  for (const document of vscode.workspace.textDocuments) {
    if (document.isDirty && isOurs(document) && stem(document.uri) === stem(model)) {
      await document.save();
    }
  }
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(model), configure(launch));
}
