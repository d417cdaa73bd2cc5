import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { it } from "node:test";
import { provided } from "./code-server";
import { ENDLESS, SHOP } from "./models";
import { eventually, inWorkbench, shows, vanishes } from "./workbench";

/** A binary of the workspace's own, which leaves the id of its process behind. */
const WRAPPER = `#!/bin/sh
echo $$ > "$(dirname "$0")/pid"
exec ${provided("EXTENSIONS")}/dve.dve-*/server/dve "$@"
`;

const choosing = (binary: string) => JSON.stringify({ "dve.server.path": binary });

const files = {
  "shop.dve": SHOP,
  "shop.ltl": "#property G {sold <= 3}\n",
  "other.ltl": "G (a -> F b)\n",
  "endless.dve": ENDLESS,
  "bin/dve": WRAPPER,
  ".vscode/settings.json": choosing("bin/dve"),
};
const settings = { "dve.timeout": 0, "dve.threads": 1 };

it("runs the server", () =>
  inWorkbench({ files, settings, isTrusted: false }, async (code) => {
    const { page } = code;
    const pidFile = path.join(code.folder, "bin/pid");

    await code.step("an untrusted workspace cannot choose the binary", async () => {
      await shows(code.status, /all hold/);
      await shows(page.locator(".statusbar"), /Restricted Mode/);
      assert.equal(existsSync(pidFile), false);
    });

    await code.step("an .ltl file is ours only beside a model", async () => {
      await code.open("other.ltl");
      await code.open("shop.ltl");
      await shows(code.language, /DVE Properties/);
      await shows(code.lenses, /✓ property-1 holds/);
      await code.open("other.ltl");
      await shows(code.language, /Plain Text/);
      await vanishes(code.status);
    });

    await code.step("keys cancel and start a search, which shows its progress", async () => {
      await code.open("endless.dve");
      await shows(code.status, /verifying: .* states/);
      await code.press("Control+k", "x");
      await shows(code.status, /unknown/);
      await code.press("Control+k", "v");
      await shows(code.status, /verifying/);
      await code.press("Control+k", "w");
      await code.open("shop.dve");
    });

    await code.step("a trusted workspace can", async () => {
      await code.run("Workspaces: Manage Workspace Trust");
      await page
        .getByRole("button", { name: /^Trust\b/ })
        .first()
        .click();
      await vanishes(page.locator(".statusbar").getByText("Restricted Mode"));
      await code.open("shop.dve");
      await eventually(() => readFileSync(pidFile));
      await shows(code.status, /all hold/);
    });

    await code.step("a crash withdraws the verdicts, and offers a restart", async () => {
      process.kill(Number(readFileSync(pidFile, "utf8")), "SIGKILL");
      await shows(code.toasts, /^[^\n]*The DVE server has stopped[^\n]*$/);
      await shows(code.status, /server stopped/);
      await vanishes(code.lenses);
      await code.toasts.getByRole("button", { name: "Restart" }).click();
      await shows(code.status, /all hold/);
    });

    await code.step("a missing binary is named, with the way out", async () => {
      code.write(".vscode/settings.json", choosing("/no/[such](command:dve.showLog)"));
      await shows(code.toasts, /\/no\/\[such\].* there is no such program\. Set dve\.server\.path/);
      code.write(".vscode/settings.json", choosing(""));
      await shows(code.status, /all hold/);
    });
  }));
