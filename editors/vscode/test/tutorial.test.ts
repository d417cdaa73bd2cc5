// The tutorial, typed from its page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { it } from "node:test";
import { provided } from "./code-server";
import { eventually, inWorkbench, shows, type Workbench } from "./workbench";

const FILE = "bank.dve";

const settings = {
  // As VS Code comes, which the other tests switch off.
  "editor.quickSuggestions": { other: true },
  "editor.suggestOnTriggerCharacters": true,
  // VS Code closes brackets and indents only once it has coloured the lines above, which this typing outruns.
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
};

function unindented(text: string): string {
  return text.replace(/^ +/gm, "");
}

function blocks(language: string): string[] {
  const page = readFileSync(path.join(provided("REPOSITORY"), "docs/tutorial.md"), "utf8");
  const fenced = page.matchAll(new RegExp(`^\`\`\`${language} ${FILE}\n([^]*?)\n\`\`\``, "gm"));
  return [...fenced].map((match) => match[1] ?? "");
}

/** Types each hunk over its old line, and saves. */
async function change(code: Workbench, diff: string): Promise<void> {
  let text = unindented(readFileSync(path.join(code.folder, FILE), "utf8"));
  for (const hunk of diff.split("\n@@\n")) {
    const without = (mark: string) =>
      hunk
        .split("\n")
        .flatMap((line) => (line.startsWith(mark) ? [] : [line.slice(1)]))
        .join("\n");
    const [before, after] = [unindented(without("+")), unindented(without("-"))];
    await code.goToLine(text.split("\n").indexOf(before) + 1);
    await code.press("Shift+Home");
    await type(code, after);
    text = text.replace(before, after);
  }
  await save(code, text);
}

/** A user leaves the indenting to the editor. */
async function type(code: Workbench, text: string): Promise<void> {
  for (const [index, line] of text.split("\n").entries()) {
    if (index > 0) {
      await code.press("Enter");
    }
    await code.page.keyboard.type(line.trim());
    if (line.trim() === "trans") {
      // The next Enter must end the line, although this word is still on offer.
      await shows(code.page.locator(".suggest-widget.visible .focused"), /^trans/);
    }
  }
}

async function save(code: Workbench, expected: string): Promise<void> {
  await code.press("Control+s");
  await eventually(() => {
    const saved = readFileSync(path.join(code.folder, FILE), "utf8");
    assert.equal(unindented(saved), unindented(expected));
  });
}

it("follows the tutorial from an empty file to a proof", () =>
  inWorkbench({ files: { [FILE]: "" }, settings }, async (code) => {
    const [[model = ""], changes] = [blocks("dve"), blocks("diff")];
    const nextChange = () => change(code, changes.shift() ?? assert.fail("no change is left"));
    const hints = code.page.locator(".editor-instance .view-line");

    await code.step("a first model", async () => {
      await shows(code.status, /not verified/);
      await code.goToLine(1);
      await type(code, model);
      await save(code, model);
      await shows(code.lenses, /✗ deadlock in 2 steps/);
      await nextChange();
      await shows(code.status, /all hold/);
    });

    await code.step("a race", async () => {
      await nextChange();
      await shows(code.lenses, /✗ assertion violated in 3 steps/);
      for (const [step, balance] of [100, 30, -30].entries()) {
        await code.press("F7");
        await shows(code.lenses, new RegExp(`▶ step ${step + 1} of 3`));
        await shows(hints, new RegExp(`int balance = 100\\W*now ${balance}`));
      }
      await nextChange();
      await shows(code.status, /all hold/);
    });

    await code.step("a failing input", async () => {
      await nextChange();
      await shows(code.lenses, /fails for 1 of 1,000 values: 30/);
      await shows(await code.hover("input int", "amount"), /1\.\.1000/);
      await nextChange();
      await shows(code.status, /all hold/);
    });

    await code.step("something good happens, and a proof", async () => {
      await nextChange();
      await shows(code.lenses, /✗ settled violated/);
      await nextChange();
      await shows(code.lenses, /✓ settled holds/);
      await shows(code.status, /all hold/);
      assert.deepEqual(changes, []);
    });
  }));
