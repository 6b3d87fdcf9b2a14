/** A search of docs/ finds every name that a user can write. */
import { tablesOf } from "../core/cli/_command.ts";
import { REGEX_ATTRIBUTES } from "../core/patterns/regex.ts";
import { OLDER_RECORD_OPTIONS } from "../core/run/_tool.ts";
import { documentPages, ROOT } from "../scripts/paths.ts";
import { OLDER as OLDER_IN_AQ_PP } from "../tools/aq_pp/older.ts";
import { OLDER as OLDER_IN_AQ_UDB } from "../tools/aq_udb/options.ts";
import { SUBCOMMANDS, TOOLS } from "../tools/table.ts";
import { assert } from "./support/assert.ts";

/** Only code counts, since a name such as `all` or `top` is also a word. */
const code = documentPages()
  .filter((page) => page.startsWith("docs/"))
  .flatMap((page) => Deno.readTextFileSync(`${ROOT}/${page}`).match(/```[^]*?```|`[^`\n]+`/g) ?? [])
  .join("\n")
  .replaceAll("\\|", "|");

/** The older spellings that are not options, and so are in no table. */
const OLDER_WORDS = `!Name next_bucket proc_bucket bucket ~~ ~~~ !~ !~~ ## ~## !# !~# wqy: roi
  tkey pkey`.split(/\s+/);

/** The names in an entry's syntax, which may list several, as `-q, --quiet` does. */
function namesIn({ syntax }) {
  return syntax.replace(/\(.*/, "(").split(", ").map((form) => form.match(/^.[^ [=(]*\(?/)[0]);
}

function isMissing(name) {
  const after = /\w$/.test(name) ? "(?![\\w-])" : "";
  return !new RegExp(`(?<![\\w-])${RegExp.escape(name)}${after}`).test(code);
}

Deno.test("the docs have each option, attribute and function of each tool's help", async () => {
  const missing = [];
  for (const { name, load } of [...TOOLS, ...SUBCOMMANDS]) {
    const tables = await tablesOf((await load()).command);
    const names = Object.values(tables).flat().flatMap(namesIn);
    missing.push(...names.filter(isMissing).map((word) => `${name}: ${word}`));
  }
  assert.deepEqual(missing, []);
});

Deno.test("the docs have each attribute of a regular expression", () => {
  assert.deepEqual(Object.keys(REGEX_ATTRIBUTES).filter(isMissing), []);
});

Deno.test("the docs have each older spelling", () => {
  const options = [...OLDER_RECORD_OPTIONS, ...OLDER_IN_AQ_PP, ...OLDER_IN_AQ_UDB];
  assert.deepEqual([...options.flatMap(namesIn), ...OLDER_WORDS].filter(isMissing), []);
});
