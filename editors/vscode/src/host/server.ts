// Keeps the language server running, and says what to do when it is not.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient/node";
import type { Requests, Status } from "../shared/protocol";
import { findBinary, PATH_SETTING } from "./binary";
import { Client } from "./client";
import { coalesce } from "./coalesce";
import { isOurs } from "./editors";
import { reason, withoutLinks } from "./plain-text";

export class Server implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly lensStep = new vscode.EventEmitter<void>();
  /** Fires when a status changes, and when the server starts or stops. */
  readonly onDidChange = this.changed.event;
  /** Fires when the user has clicked a lens that leads to a step. */
  readonly onLensStep = this.lensStep.event;
  /** Why the server is not running, if it should be. */
  failure: string | undefined;

  private readonly log = vscode.window.createOutputChannel("DVE", { log: true });
  private readonly statuses = new Map<string, Status>();
  private readonly subscriptions: vscode.Disposable[];
  private client: Client | undefined;
  private isWanted = false;

  readonly restart = coalesce(async () => {
    await this.stop();
    await this.start();
  });

  constructor(private readonly extension: vscode.Uri) {
    const startFor = (document: vscode.TextDocument) => {
      if (!this.isWanted && isOurs(document)) {
        this.isWanted = true;
        this.restart();
      }
    };
    this.subscriptions = [
      vscode.workspace.onDidOpenTextDocument(startFor),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (this.statuses.delete(uri.toString())) {
          this.changed.fire();
        }
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (this.isWanted && change.affectsConfiguration(PATH_SETTING)) {
          this.restart();
        }
      }),
    ];
    vscode.workspace.textDocuments.forEach(startFor);
  }

  status(uri: vscode.Uri): Status | undefined {
    return this.statuses.get(uri.toString());
  }

  async request<Method extends keyof Requests>(
    method: Method,
    uri: vscode.Uri,
    params: Requests[Method][0],
  ): Promise<Requests[Method][1]> {
    return this.running().sendRequest(method, { textDocument: { uri: uri.toString() }, ...params });
  }

  async execute(command: string, uri: vscode.Uri, ...more: object[]): Promise<void> {
    const params = { command, arguments: [uri.toString(), ...more] };
    await this.running().sendRequest(ExecuteCommandRequest.type, params);
  }

  showLog(): void {
    this.log.show(true);
  }

  /** Records a failure that needs no message, such as a request that an edit has overtaken. */
  note(error: unknown): void {
    this.log.debug(reason(error));
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.reset(undefined);
    await client?.dispose().catch((error: unknown) => {
      this.note(error);
    });
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, this.changed, this.lensStep).dispose();
  }

  private running(): Client {
    if (!this.client) {
      throw new Error("the server is not running; run “DVE: Restart Server”");
    }
    return this.client;
  }

  private async start(): Promise<void> {
    const [binary, cwd] = [findBinary(this.extension), this.extension.fsPath];
    try {
      const { stdout } = await promisify(execFile)(binary, ["--version"], { cwd, timeout: 30_000 });
      this.log.info(`Starting ${binary}: ${stdout.trim()}`);
      await this.connect(binary, cwd);
    } catch (error) {
      const isMissing = error instanceof Error && "code" in error && error.code === "ENOENT";
      const why = isMissing ? "there is no such program" : reason(error).trim();
      this.fail(
        `The DVE server “${binary}” did not start: ${why}. ` +
          `Set ${PATH_SETTING} to a dve binary, or clear it to use the one inside the extension.`,
      );
    }
  }

  private async connect(binary: string, cwd: string): Promise<void> {
    const client: Client = new Client({
      binary,
      cwd,
      log: this.log,
      onLensStep: () => {
        this.lensStep.fire();
      },
      onClosed: () => {
        if (this.client === client) {
          this.fail(
            "The DVE server has stopped, so nothing is verified. Restart it; its log may say why.",
          );
        }
      },
    });
    client.onNotification("dve/status", (status: Status) => {
      this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
      this.changed.fire();
    });
    await client.start();
    this.client = client;
    this.changed.fire();
  }

  /** Forgets every verdict, since nothing keeps them current any more. */
  private reset(failure: string | undefined): void {
    this.client?.diagnostics?.clear();
    this.client = undefined;
    this.failure = failure;
    this.statuses.clear();
    this.changed.fire();
  }

  private fail(message: string): void {
    this.log.error(message);
    this.reset(message);
    const ways = [
      { title: "Restart", command: ["dve.restartServer"] },
      { title: "Open Setting", command: ["workbench.action.openSettings", PATH_SETTING] },
      { title: "Show Log", command: ["dve.showLog"] },
    ] satisfies { title: string; command: [string, ...string[]] }[];
    void vscode.window.showErrorMessage(withoutLinks(message), ...ways).then((way) => {
      const [command, ...args] = way?.command ?? [];
      return command && vscode.commands.executeCommand(command, ...args);
    });
  }
}
