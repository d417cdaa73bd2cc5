import assert from "node:assert/strict";
import { it } from "node:test";
import { LASSO, LONG_RUN, MARKUP, OVERSELLING, SHOP } from "./models";
import { eventually, inWorkbench, shows, vanishes } from "./workbench";

const files = {
  "long.dve": LONG_RUN,
  "lasso.dve": LASSO,
  "lasso.ltl": "#property G F Reader.waiting\n#property F G Reader.tick\n",
  "markup.dve": MARKUP,
  "shop.dve": OVERSELLING,
};

it("shows runs and processes in panels", () =>
  inWorkbench({ files }, async (code) => {
    const { page, panel } = code;
    const pressInChart = async (key: string, step: number) => {
      await page.keyboard.press(key);
      await shows(code.selectedRow.locator(".number"), new RegExp(`^${step}$`));
      await shows(panel.locator("summary"), new RegExp(`step ${step} of`));
    };

    await code.step("10,000 steps work from the keyboard, with few rows drawn", async () => {
      await shows(code.status, /1 violated/);
      await code.run("DVE: Show Counterexample");
      await panel.locator(".chart:focus").waitFor();
      await pressInChart("End", 10_000);
      await shows(panel.locator(".values .changed"), /Wall->got = 5000/);
      await code.cursorIsOn(8);
      await pressInChart("ArrowUp", 9999);
      await code.cursorIsOn(7);
      assert.ok((await panel.locator(".row").count()) < 100);

      await pressInChart("Home", 0);
      for (let press = 1; press < 30; press++) {
        await page.keyboard.press("ArrowDown");
      }
      await pressInChart("ArrowDown", 30);
      await page.keyboard.press("Enter");
      await page.locator(".editor-instance .monaco-editor.focused").waitFor();
    });

    await code.step("a loop is marked, and a buffer has a lane", async () => {
      await code.open("lasso.dve");
      await shows(code.status, /2 violated/);
      await panel.locator("select").selectOption("property-2");
      await shows(panel.locator("h1"), /property-2/);
      await shows(panel.locator(".head .lanes span"), /^Writer\nqueue\nReader$/);
      await shows(panel.locator(".arrow.right"), /^7\n7$/);
      await shows(panel.locator(".row.in-loop .number"), /^3\n4$/);
      await shows(panel.locator(".ending"), /Steps 3–4 repeat for ever/);
      await panel.locator("#step-4 .number").click();
      await panel.getByLabel("Next step").click();
      await shows(code.lenses, /▶ step 3 of 4/);
    });

    await code.step("an edit marks the chart out of date", async () => {
      await code.retype(13, "tick -> tick {},");
      await panel.locator(".stale").waitFor();
      await page.keyboard.press("Control+s");
      await vanishes(panel.locator(".stale"));
    });

    await code.step("the failing inputs show, and any of them gets its run", async () => {
      await code.open("shop.dve");
      await shows(panel.locator(".failing p"), /fails for all 3 values: 1\.\.3/);
      await panel.locator(".failing input").fill("stock = 3");
      await panel.locator(".failing button").click();
      await shows(panel.locator(".inputs"), /stock = 3/);
    });

    await code.step("text from a model stays text", async () => {
      await code.open("markup.dve");
      await shows(panel.locator(".story"), /a ?< ?b ?> ?lt/);
      await shows(code.lenses, /by P\$\(0\)/);
      assert.equal(await panel.locator(".story b").count(), 0);
      const hover = await code.hover("byte a = 1", "lt");
      await shows(hover, /<b>bold<\/b> \[link\]\(command:dve.showLog\)/);
      await code.goToLine(4);
      await code.run("DVE: Show Process Diagram");
      await shows(panel.locator("svg .transition text"), /guard a<b>0 &lt/);
      await shows(panel.locator("svg .state text"), /^node\nedge$/);
    });

    await code.step("a webview runs no script but its own", async () => {
      const hasRun = await eventually(() =>
        panel.locator("body").evaluate((body) => {
          const script = document.createElement("script");
          script.textContent = "document.body.dataset.ran = 'yes'";
          body.append(script);
          return "ran" in body.dataset;
        }),
      );
      assert.equal(hasRun, false);
    });

    await code.step("the diagram follows the cursor and the text, with marks", async () => {
      await code.open("shop.dve");
      await code.goToLine(14);
      await shows(panel.locator("h1"), /^Shop$/);
      await shows(panel.locator("svg .transition.on-path text"), /order\?wanted[^]*sold <= stock/);
      await shows(panel.locator("svg .transition.dead text"), /^\s*guard sold > 100\s*$/);
      await panel.locator("svg .transition.dead text").click();
      await code.cursorIsOn(21);
      await code.retype(14, "state open, serving, closed;");
      await shows(panel.locator("svg .state text"), /closed/);
      await code.goToLine(6);
      await shows(panel.locator("h1"), /^Customer$/);
    });
  }));

it("stays with the model that was last active, of two that are in sight", () =>
  inWorkbench({ files: { "sound.dve": SHOP, "faulty.dve": OVERSELLING } }, async (code) => {
    await shows(code.status, /all hold/);
    await code.run("View: Split Editor Right");
    await code.open("faulty.dve");
    await shows(code.status, /1 violated/);
    await code.run("DVE: Show Counterexample");
    await code.panel.locator(".chart:focus").waitFor();
    await code.press("F7");
    await shows(code.selectedRow.locator(".number"), /^1$/);
    await shows(code.status, /1 violated/);
  }));
