// Runs VS Code as a web server, with the packaged extension installed. `cargo xtask` provides both.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import * as path from "node:path";
import { createInterface } from "node:readline";

export function provided(name: "CODE_SERVER" | "EXTENSIONS" | "CHROMIUM" | "REPOSITORY"): string {
  const value = process.env[`DVE_TEST_${name}`];
  if (!value) {
    throw new Error(`DVE_TEST_${name} is not set: run this through \`cargo xtask\``);
  }
  return value;
}

export class CodeServer {
  private readonly child: ChildProcess;
  /** Its host and port, once it listens. */
  readonly address: Promise<string>;

  constructor(home: string, { asksForTrust }: { asksForTrust: boolean }) {
    const args = [
      ...["--bind-addr", "127.0.0.1:0", "--auth", "none"],
      ...["--user-data-dir", path.join(home, "data"), "--extensions-dir", provided("EXTENSIONS")],
      ...["--disable-telemetry", "--disable-update-check", "--disable-proxy"],
      ...(asksForTrust ? [] : ["--disable-workspace-trust"]),
    ];
    // In a process group of its own, it can be ended with all that it has started.
    const child = spawn(provided("CODE_SERVER"), args, {
      env: { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" },
      stdio: ["ignore", "pipe", "pipe"],
      detached: true,
    });
    this.child = child;
    process.once("exit", this.kill);
    this.address = new Promise((resolve, reject) => {
      let log = "";
      child.stderr.on("data", (text: Buffer) => (log += text.toString()));
      createInterface(child.stdout).on("line", (line) => {
        log += `${line}\n`;
        const address = /listening on http:\/\/([\d.:]+)/.exec(line)?.[1];
        if (address) {
          resolve(address);
        }
      });
      child.on("error", reject);
      child.on("exit", () => {
        reject(new Error(`code-server has ended:\n${log}`));
      });
    });
  }

  async stop(): Promise<void> {
    process.off("exit", this.kill);
    if (this.kill()) {
      await once(this.child, "exit");
    }
  }

  private readonly kill = (): boolean => {
    const { pid, exitCode, signalCode } = this.child;
    return (
      pid !== undefined && exitCode === null && signalCode === null && process.kill(-pid, "SIGKILL")
    );
  };
}

// By default a signal would end this process without running the handlers for `exit`.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.once(signal, () => process.exit(1));
}
