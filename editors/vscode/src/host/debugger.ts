// Starts `dve dap`, with or without a `launch.json`.

import * as vscode from "vscode";
import type { Launch } from "../shared/protocol";
import { findBinary } from "./binary";
import { currentEditor } from "./editors";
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

async function start(launch: Launch): Promise<void> {
  const model = vscode.Uri.parse(launch.uri);
  // The debugger reads from disk, and VS Code itself saves nothing while a panel has the focus.
  if (vscode.workspace.textDocuments.some((it) => it.isDirty && it.uri.fsPath === model.fsPath)) {
    await vscode.workspace.save(model);
  }
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(model), configure(launch));
}
