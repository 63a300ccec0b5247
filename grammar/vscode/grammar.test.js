// Runs the TextMate grammar over the shipped rules, in the engine that VS Code uses.
const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const CRITERIA = path.join(__dirname, "..", "..", "criteria");

async function scopesOf(line) {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  scopesOf.grammar ??= await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => require("./rules.tmLanguage.json"),
  }).loadGrammar("source.wellcited");
  return scopesOf.grammar
    .tokenizeLine(line, textmate.INITIAL)
    .tokens.map((token) => [line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1)])
    .filter(([text]) => text);
}

test("a heading and a quantity", async () => {
  assert.deepEqual(await scopesOf('paragraph 13(h) "PUD cap"'), [
    ["paragraph", "keyword.control.wellcited"],
    ["13(h)", "entity.name.section.wellcited"],
    ['"PUD cap"', "string.quoted.double.wellcited"],
  ]);
  assert.deepEqual((await scopesOf("  x = $2.50/mmbtu"))[2], ["$2.50/mmbtu", "constant.numeric.wellcited"]);
});

test("everything in the shipped rules has a scope", async () => {
  const files = fs.readdirSync(CRITERIA, { recursive: true }).filter((name) => name.endsWith(".rules"));
  assert.ok(files.length);
  for (const file of files) {
    for (const line of fs.readFileSync(path.join(CRITERIA, file), "utf8").split("\n")) {
      for (const [text, scope] of await scopesOf(line)) {
        assert.doesNotMatch(scope, /^(source|invalid)/, `${text} in ${file}: ${line}`);
      }
    }
  }
});
