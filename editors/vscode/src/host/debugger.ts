// Starts `dve dap`, with or without a `launch.json`.

import * as vscode from "vscode";
import type { Status } from "../shared/protocol";
import { findBinary } from "./binary";
import { currentEditor, MODEL } from "./editors";

const TYPE = "dve";

interface Launch {
  program: string;
  property?: string;
  inputs?: object;
}

export function registerDebugger(extension: vscode.Uri): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(findBinary(extension), ["dap"]),
    }),
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration(_folder, given) {
        // F5 without a `launch.json` gives an empty configuration.
        const document = currentEditor()?.document;
        const isEmpty = !given.type && document?.languageId === MODEL;
        return {
          inputs: inputSettings(),
          ...(isEmpty ? configure({ program: "${file}" }) : given),
        };
      },
    }),
    vscode.commands.registerCommand("dve.debug", start),
  );
}

/** Replays the selected counterexample. */
export async function replay({ model, selection }: Status): Promise<void> {
  if (!selection) {
    throw new Error("there is no counterexample to debug");
  }
  await start({ program: pathOf(model), property: selection.result });
}

export async function simulate({ model }: Status): Promise<void> {
  await start({ program: pathOf(model) });
}

function pathOf(model: string): string {
  const uri = vscode.Uri.parse(model);
  if (uri.scheme !== "file") {
    throw new Error("save the model to a file before debugging it");
  }
  return uri.fsPath;
}

function inputSettings(): object {
  return { ...vscode.workspace.getConfiguration("dve").get<object>("inputs") };
}

function configure(launch: Launch): vscode.DebugConfiguration {
  const name = launch.property ? `Counterexample to ${launch.property}` : "Simulation";
  return { type: TYPE, request: "launch", name, ...launch };
}

async function start(launch: Launch): Promise<void> {
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(launch.program));
  await vscode.debug.startDebugging(folder, configure(launch));
}
