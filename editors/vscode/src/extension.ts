// The extension shows what `dve lsp` and `dve dap` work out, and knows nothing of the language itself.

import * as vscode from "vscode";
import { registerCommands } from "./host/commands";
import { CounterexamplePanel } from "./host/counterexample-panel";
import { registerDebugger } from "./host/debugger";
import { DiagramPanel } from "./host/diagram-panel";
import { claimLtlFiles } from "./host/ltl-files";
import { Server } from "./host/server";
import { StatusBar } from "./host/status-bar";

let running: Server | undefined;

export function activate({ extensionUri, subscriptions }: vscode.ExtensionContext): void {
  const server = new Server(extensionUri);
  const counterexample = new CounterexamplePanel(extensionUri, server);
  const diagram = new DiagramPanel(extensionUri, server);
  subscriptions.push(
    server,
    counterexample,
    diagram,
    new StatusBar(server),
    registerCommands(server, counterexample, diagram),
    registerDebugger(extensionUri, server),
    claimLtlFiles(),
  );
  running = server;
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
