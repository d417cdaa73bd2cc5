import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(
    () => ({
      createOnigScanner,
      createOnigString,
    }),
  ),
  loadGrammar(scope) {
    const file = `language/${scope === "source.dve" ? "dve" : "ltl"}.tmLanguage.json`;
    return Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file));
  },
});

/** Checks the innermost scope of each word's first occurrence. */
async function assertScopes(language: string, text: string, expected: Record<string, string>) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  const found = new Map<string, string | undefined>();
  let stack = INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    for (const { startIndex, endIndex, scopes } of tokens) {
      const word = line.slice(startIndex, endIndex).trim();
      found.set(word, found.get(word) ?? scopes.at(-1)?.replace(/\.dve$/, ""));
    }
  }
  const actual = Object.keys(expected).map((word) => [word, found.get(word)]);
  assert.deepEqual(Object.fromEntries(actual), expected);
}

const STATE = "variable.other.enummember";
const PROCESS = "entity.name.type.process";
const TEMPORAL = "keyword.control.temporal";

it("tells an arrow between states from a read of another process", () =>
  assertScopes("dve", "state a, b; trans c -> d { guard Q->x and R.s and T(1).t; }", {
    ...{ a: STATE, b: STATE, c: STATE, d: STATE, s: STATE, t: STATE },
    ...{ Q: PROCESS, R: PROCESS, x: "variable.other", guard: "keyword.control" },
  }));

it("leaves words that are only sometimes keywords as names elsewhere", async () => {
  const name = "variable.other";
  await assertScopes("dve", "byte input, key, for, int$1;", {
    input: name,
    key: name,
    for: name,
    int$1: name,
  });
  await assertScopes("dve", "input int a = 0..N;", { input: "storage.modifier", N: name });
});

it("reads formulas, and ends an unclosed one with its line", () =>
  assertScopes("dve", 'property ltl p "GF Full U R.done && {X > 1}\nsystem async;', {
    ...{ GF: TEMPORAL, U: TEMPORAL, R: PROCESS, Full: "variable.other", X: "variable.other" },
    system: "keyword.control",
  }));

it("takes other lines of an .ltl file for prose, unless they continue a directive", () =>
  assertScopes("dve-ltl", "#define a 1 + \\\n 2\nG is prose\n#property F a\nSo is this", {
    ...{ a: "entity.name.function", 2: "constant.numeric", F: TEMPORAL },
    ...{ "G is prose": "comment.line.prose", "So is this": "comment.line.prose" },
  }));
