import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import manifest from "../package.json";

const CLIENT_SETTINGS = ["dve.server.path", "dve.trace.server"];

/** The names and defaults in the table of settings in the server's manual. */
function documentedSettings(): [string, unknown][] {
  const manual = readFileSync("../../docs/server.md", "utf8");
  const section = manual.split(/^## /m).find((it) => it.startsWith("Settings")) ?? "";
  return [...section.matchAll(/^\| (`.*?`) \| `(.*?)` \|/gm)].flatMap(
    ([, names = "", value = ""]) =>
      names
        .split(", ")
        .map((name): [string, unknown] => [`dve.${name.slice(1, -1)}`, JSON.parse(value)]),
  );
}

it("describes the settings that the server documents, with the same defaults", () => {
  const described = manifest.contributes.configuration
    .flatMap(({ properties }) => Object.entries<{ default: unknown }>(properties))
    .filter(([name]) => !CLIENT_SETTINGS.includes(name))
    .map(([name, setting]) => [name, setting.default]);
  assert.deepEqual(Object.fromEntries(described), Object.fromEntries(documentedSettings()));
});
