// The language client, adjusted to this extension's panels and messages.

import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  type InitializeParams,
  LanguageClient,
  type LanguageClientOptions,
  type Middleware,
  RevealOutputChannelOn,
} from "vscode-languageclient/node";
import { reveal, SELECTOR } from "./editors";
import { withoutIcons } from "./plain-text";

export interface ClientSetup {
  binary: string;
  /** Never the workspace, where Windows would look for a bare name first. */
  cwd: string;
  log: vscode.LogOutputChannel;
  onClosed: () => void;
  onLensStep: () => void;
}

export class Client extends LanguageClient {
  constructor(setup: ClientSetup) {
    const options: LanguageClientOptions = {
      documentSelector: SELECTOR,
      outputChannel: setup.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      middleware: middleware(setup),
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => {
          setup.onClosed();
          return { action: CloseAction.DoNotRestart, handled: true };
        },
      },
    };
    super(
      "dve",
      "DVE",
      { command: setup.binary, args: ["lsp"], options: { cwd: setup.cwd } },
      options,
    );
  }

  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { dve: { notifications: true, debugger: true } };
  }

  /** Only logs. The library's own notifications name no way out, and would repeat ours. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

function middleware({ onLensStep }: ClientSetup): Middleware {
  return {
    async executeCommand(command, args, next) {
      await next(command, args);
      if (command === "dve.showStep") {
        onLensStep();
      }
    },
    async provideCodeLenses(document, token, next) {
      const lenses = await next(document, token);
      for (const { command } of lenses ?? []) {
        if (command) {
          command.title = withoutIcons(command.title);
        }
      }
      return lenses;
    },
    window: {
      async showDocument({ uri, selection }) {
        // The keys for the next and previous step work in a panel too, and do not leave it.
        const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
        const preserveFocus = tab?.input instanceof vscode.TabInputWebview;
        await reveal(vscode.Uri.parse(uri), { range: selection, preserveFocus });
        return { success: true };
      },
    },
  };
}
