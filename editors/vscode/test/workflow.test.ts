import assert from "node:assert/strict";
import { it } from "node:test";
import { SHOP } from "./models";
import { eventually, inWorkbench, shows, vanishes } from "./workbench";

const SALE = (guard: string) => `serving -> open { guard ${guard}; effect sold = sold + wanted; },`;

/** An input that the model lacks must trouble neither the search nor the debugger. */
const settings = { "dve.inputs": { absent: 1 } };

it("takes a model from holding, through a violation and the debugger, back to holding", () =>
  inWorkbench({ files: { "shop.dve": SHOP }, settings }, async (code) => {
    const { page, panel } = code;
    const squiggles = page.locator(".squiggly-error");
    const toolbar = page.locator(".debug-toolbar");
    const press = (label: string) =>
      toolbar.locator(`[aria-label^="${label}"]:not(.disabled)`).click();
    const variables = page.locator(".debug-variables .monaco-list-row");
    // VS Code opens only the first scope, which is Locals in a process that has some.
    const soldIs = (value: number) =>
      eventually(async () => {
        const closed = variables.and(page.locator('[aria-expanded="false"]')).getByText("Globals");
        if (await closed.isVisible()) {
          await closed.click({ timeout: 5000 });
        }
        assert.match(
          (await variables.allTextContents()).join("\n"),
          new RegExp(`sold\\W+${value}`),
        );
      });

    await code.step("opening verifies", async () => {
      await shows(code.status, /DVE: all hold/);
      await shows(code.lenses, /✓ assertions hold/);
    });

    await code.step("a hover gives an input's range", async () => {
      await shows(await code.hover("input byte", "stock"), /1\.\.3/);
    });

    await code.step("an edit is out of date until it is saved, and then violates", async () => {
      await code.retype(19, SALE("sold <= stock"));
      await shows(code.status, /out of date/);
      await page.keyboard.press("Control+s");
      await shows(code.status, /1 violated/);
      await squiggles.first().waitFor();
    });

    await code.step("a step's lens moves the cursor and opens the chart there", async () => {
      await code.goToLine(1);
      await code.clickLens(/step 2\b/, code.lenses.filter({ hasText: "▶ step 2 of 4" }));
      await code.cursorIsOn(19);
      await shows(code.selectedRow, /^2.*sold = 1/);
      await shows(panel.locator(".inputs"), /stock = 1/);
    });

    await code.step("a click in the chart shows either end of a message", async () => {
      await panel.locator("#step-3 .stop", { hasText: "serving" }).click();
      await code.cursorIsOn(18);
      await panel.locator("#step-3 .stop", { hasText: "ready" }).click();
      await code.cursorIsOn(9);
      await shows(code.lenses, /▶ step 3 of 4/);
      await shows(panel.locator("#step-3 .arrow.right"), /order\(1\)/);
    });

    await code.step("keys step from the editor, and the cursor marks its steps", async () => {
      await code.goToLine(1);
      await page.keyboard.press("F7");
      await shows(code.selectedRow, /^4/);
      await page.keyboard.press("Shift+F7");
      await shows(code.selectedRow, /^3/);
      await code.token("sold = sold + wanted", "effect").click();
      await shows(panel.locator(".row.marked .number"), /^2\n4$/);
    });

    await code.step("a lens starts the debugger, which steps back", async () => {
      await code.clickLens(/^debug$/, toolbar);
      await soldIs(0);
      await press("Continue");
      await soldIs(2);
      await press("Step Back");
      await soldIs(1);
      await press("Stop");
      await vanishes(toolbar);
    });

    await code.step("the chart's button replays too, and F5 simulates", async () => {
      const output = page.locator(".repl .monaco-list-row");
      await panel.getByLabel("Replay in the debugger").click();
      await soldIs(0);
      await press("Continue");
      await soldIs(2);
      await press("Stop");
      await vanishes(toolbar);
      await code.goToLine(1);
      await page.keyboard.press("F5");
      await shows(output, /Simulating/);
      await soldIs(0);
      await press("Stop");
      await vanishes(toolbar);
    });

    await code.step("the fix clears the violation", async () => {
      await code.retype(19, SALE("sold < stock"));
      await page.keyboard.press("Control+s");
      await shows(code.status, /all hold/);
      await vanishes(squiggles);
      await vanishes(code.lenses.filter({ hasText: /step \d/ }));
      await shows(panel.locator(".notice:visible"), /All properties hold/);
      assert.deepEqual(await code.toasts.allTextContents(), []);
    });
  }));
