// Works real VS Code as a user does: with the mouse, the keyboard and the screen.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type Browser,
  chromium,
  type FrameLocator,
  type Locator,
  type Page,
} from "playwright-core";
import { CodeServer, provided } from "./code-server";

/** Only a failing test waits this long. */
const PATIENCE = 60_000;

const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.colorTheme": "Default Light Modern",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.quickSuggestions": { other: false },
  "editor.suggestOnTriggerCharacters": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
};

export interface Setup {
  /** The workspace's files by name. The first is opened. */
  files: Record<string, string>;
  settings?: Record<string, unknown>;
  isTrusted?: boolean;
  viewport?: { width: number; height: number };
  scale?: number;
}

export function example(name: string): string {
  return fs.readFileSync(path.join(provided("REPOSITORY"), "examples", name), "utf8");
}

/** Tries `check` again until it passes. */
export async function eventually<T>(check: () => Promise<T> | T): Promise<T> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(100);
    }
  }
}

/** Waits until the text of what `locator` finds matches. */
export async function shows(locator: Locator, expected: RegExp): Promise<void> {
  await eventually(async () => {
    assert.match((await locator.allTextContents()).join("\n").replaceAll("\u00a0", " "), expected);
  });
}

export async function vanishes(locator: Locator): Promise<void> {
  await locator.first().waitFor({ state: "hidden" });
}

/** Runs `scenario` in a fresh VS Code. A failure leaves a screenshot under `target`. */
export async function inWorkbench(
  setup: Setup,
  scenario: (code: Workbench) => Promise<void>,
): Promise<void> {
  const home = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "dve-")));
  const folder = path.join(home, "models");
  for (const [name, text] of Object.entries(setup.files)) {
    write(path.join(folder, name), text);
  }
  write(
    path.join(home, "data/User/settings.json"),
    JSON.stringify({ ...QUIET, ...setup.settings }),
  );
  const server = new CodeServer(home, { asksForTrust: setup.isTrusted === false });
  let browser: Browser | undefined;
  let page: Page | undefined;
  try {
    const address = await server.address;
    browser = await launchBrowser();
    page = await browser.newPage({
      viewport: setup.viewport ?? { width: 1600, height: 1000 },
      deviceScaleFactor: setup.scale ?? 1,
    });
    page.setDefaultTimeout(PATIENCE);
    const file = `vscode-remote://${address}${folder}/${Object.keys(setup.files)[0] ?? ""}`;
    const query = new URLSearchParams({ folder, payload: JSON.stringify([["openFile", file]]) });
    await page.goto(`http://${address}/?${query.toString()}`);
    await scenario(new Workbench(page, folder));
  } catch (error) {
    const picture = path.join(
      provided("REPOSITORY"),
      "target/vscode",
      `${path.basename(home)}.png`,
    );
    await page?.screenshot({ path: picture });
    console.error(`The screen at the failure: ${picture}`);
    throw error;
  } finally {
    await server.stop();
    await browser?.close();
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: provided("CHROMIUM"),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--no-first-run",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}

export class Workbench {
  readonly status: Locator;
  readonly language: Locator;
  readonly lenses: Locator;
  readonly toasts: Locator;

  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {
    this.status = page.locator('[id="dve.dve.status"]');
    this.language = page.locator('[id="status.editor.mode"]');
    this.lenses = page.locator(".codelens-decoration a");
    this.toasts = page.locator(".notification-toast .monaco-list-row");
  }

  write(name: string, text: string): void {
    write(path.join(this.folder, name), text);
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /**
   * Runs one step of a test, which builds on those before it. A failure ends the test, so that the
   * screen is still as the step left it.
   */
  async step(name: string, act: () => Promise<void>): Promise<void> {
    await act().catch((cause: unknown) => {
      throw new Error(`failed step: ${name}`, { cause });
    });
    console.log(`  ✓ ${name}`);
  }

  /** Runs the palette's command of this title. */
  async run(title: string): Promise<void> {
    await this.pick("F1", `>${title}`, title);
  }

  /** Opens the picker again if it closes, as when an earlier click focuses the editor late. */
  private async pick(key: string, typed: string, label: string | RegExp): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    const row = widget.locator(".monaco-list-row .label-name").getByText(label, { exact: true });
    const timeout = PATIENCE / 6;
    await eventually(async () => {
      await this.press(key);
      await widget.locator(".quick-input-box input").fill(typed, { timeout });
      await row.first().click({ timeout });
    });
  }

  async open(name: string): Promise<void> {
    await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
    await shows(this.page.locator(".editor-group-container.active .tab.active"), new RegExp(name));
  }

  /** The first piece of coloured text with `word`, in the first line with `line`. */
  token(line: string, word: string): Locator {
    const lines = this.page.locator(".editor-instance .view-line");
    return lines.filter({ hasText: line }).first().locator("span span", { hasText: word }).first();
  }

  /** Tries again if a lens that has just appeared moves the word from under the mouse. */
  async hover(line: string, word: string): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover:visible");
    await eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.token(line, word).hover();
      await hover.first().waitFor({ timeout: 10_000 });
    });
    return hover;
  }

  /** Types over a line, without saving. */
  async retype(line: number, text: string): Promise<void> {
    await this.goToLine(line);
    await this.press("Home", "Shift+End");
    await this.page.keyboard.insertText(text);
  }

  async goToLine(line: number): Promise<void> {
    await this.page.locator(".editor-group-container .tab.active .label-name").first().click();
    await this.pick("Control+g", `:${line}:999`, new RegExp(`line ${line}\\b`));
    await this.cursorIsOn(line);
  }

  async cursorIsOn(line: number): Promise<void> {
    await shows(this.page.locator(".active-line-number"), new RegExp(`^${line}$`));
  }

  /** Lenses are drawn anew at each refresh, and a click that spans one is lost. */
  async clickLens(title: RegExp, effect: Locator): Promise<void> {
    await eventually(async () => {
      if (!(await effect.first().isVisible())) {
        await this.lenses.filter({ hasText: title }).first().click({ timeout: 5000 });
      }
      await effect.first().waitFor({ timeout: PATIENCE / 3 });
    });
  }

  /** The webview that is in sight. */
  get panel(): FrameLocator {
    return this.page
      .locator("iframe.webview.ready:visible")
      .contentFrame()
      .frameLocator("#active-frame");
  }

  get selectedRow(): Locator {
    return this.panel.locator('.row[aria-selected="true"]');
  }
}
