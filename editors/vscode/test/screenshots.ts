// Takes the screenshots of the docs, into the folder that the one argument names.

import * as path from "node:path";
import { example, inWorkbench, type Setup, shows, type Workbench } from "./workbench";

const SETTINGS = {
  "workbench.activityBar.location": "hidden",
  "workbench.layoutControl.enabled": false,
  "window.commandCenter": false,
  "window.menuBarVisibility": "hidden",
  "window.customTitleBarVisibility": "never",
  "breadcrumbs.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 13,
  "editor.cursorBlinking": "solid",
  "editor.renderWhitespace": "none",
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
};

const BROWSER_ITEMS = ["status.host", "status.forwardedPorts", "status.workbench.keyboardLayout"];

function scene(model: string, theme: "Light" | "Dark"): Setup {
  return {
    files: { [model]: example(model) },
    settings: { ...SETTINGS, "workbench.colorTheme": `Default ${theme} Modern` },
    viewport: { width: 1600, height: 800 },
    scale: 1.5,
  };
}

async function openChart(code: Workbench, step: number): Promise<void> {
  await shows(code.status, /violated/);
  await code.run("View: Close Primary Side Bar");
  await code.status.click();
  await code.panel.locator(`#step-${step} .number`).click();
  await shows(code.lenses, new RegExp(`▶ step ${step} `));
}

async function shoot({ page }: Workbench, name: string): Promise<void> {
  // Hides the items that only VS Code in a browser has.
  await page.addStyleTag({
    content: `${BROWSER_ITEMS.map((id) => `[id="${id}"]`).join()} { display: none !important }`,
  });
  await page.mouse.move(400, 15);
  // Nothing tells when scroll bars have faded and the last hints are drawn.
  await page.waitForTimeout(2500);
  await page.screenshot({ path: path.join(process.argv[2] ?? ".", `vscode-${name}.png`) });
}

async function main(): Promise<void> {
  await inWorkbench(scene("thermostat.dve", "Light"), async (code) => {
    await openChart(code, 7);
    await shoot(code, "chart-light");
  });
  await inWorkbench(scene("thermostat.dve", "Dark"), async (code) => {
    await openChart(code, 7);
    await code.run("DVE: Show Process Diagram");
    await code.panel.locator("svg .current").first().waitFor();
    await shoot(code, "diagram-dark");
  });
}

void main();
