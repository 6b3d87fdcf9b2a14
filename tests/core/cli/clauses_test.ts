import { Attributes } from "../../../core/cli/_attributes.ts";
import { clauseText, parseClauses, renamed } from "../../../core/cli/_clauses.ts";
import { parseSettings } from "../../../core/cli/_settings.ts";
import { nearest } from "../../../core/messages/_suggest.ts";
import { assert } from "../../support/assert.ts";
import { wordsOf } from "../../support/rules.ts";

const entries = (...list) => list.map((syntax) => ({ syntax, help: "" }));
const OPTIONS = entries(
  "-f[,Attributes] File...",
  "-o[,Attributes] File",
  "-eval Column Expr",
  "-ord Table [Column...]",
  "-stat",
  "-threads Count",
);
const OLDER = [renamed("-evlc Column Expr", "-eval"), renamed("-add File", "-o", "app")];
const parse = (line) => parseClauses(wordsOf(line), OPTIONS, OLDER);
const refuses = (action, text) =>
  assert.throws(action, ({ exitCode, message }) => exitCode === 2 && message.includes(text), text);

Deno.test("a command line is split into clauses", () => {
  const cases = [
    ["-f a - b -stat", "-f a - b | -stat"],
    ["-o - --stat", "-o - | -stat"],
    ["-f -1.csv ./-x", "-f -1.csv ./-x"],
    ["-eval - -f -stat", "-eval - -f | -stat"],
    ["-ord t -ord t a b", "-ord t | -ord t a b"],
    ["-evlc a 'b + 1' -add x", "-eval a 'b + 1' | -o,app x"],
    ["-eval a ''", "-eval a ''"],
  ];
  for (const [line, clauses] of cases) {
    assert.equal(parse(line).map(clauseText).join(" | "), clauses);
  }
  assert.deepEqual(parse("-f,+1,sep=,,eok x")[0].attributes, ["+1", "sep=,", "eok"]);
});

Deno.test("a mistake in a command line is named", () => {
  const cases = [
    ["-o", "-o lacks its File; write -o[,Attributes] File"],
    ["-f -stat", "-f lacks its File"],
    ["-o -notitel", "-o lacks its File"],
    ["-eval a", "-eval lacks its Expr"],
    ["-evl a b", "unknown option -evl; did you mean -eval?"],
    ["-x", "unknown option -x; -h lists the options"],
    ["-F a", "did you mean -f?"],
    ["-stat --version", "give --version alone"],
    ["-stat,x", "-stat takes no attributes"],
    ["file.csv", 'unexpected "file.csv"; to read a file, write -f file.csv'],
    ["-eval a b + 1", 'unexpected "+" after -eval Column Expr; quote'],
    ["–stat", "typographic dash"],
    ["-o –", "typographic dash"],
    ["-f a –stat", "typographic dash"],
    ["-eval a ‘b + 1’", "typographic quotes"],
    ["-f a b ‘c’", "typographic quotes"],
  ];
  for (const [line, text] of cases) refuses(() => parse(line), text);
});

Deno.test("attributes are checked against their table", () => {
  const table = entries("eok[=Num]", "sep=Byte", "+Num[l|r]", "noq", "tsv");
  const read = (...list) => new Attributes(list, table);
  assert.deepEqual([read("EOK").has("eok"), read("eok").count("eok")], [true, undefined]);
  assert.deepEqual([read("eok=5").count("eok"), read("+2r").text("+")], [5, "2r"]);
  const separators = [";", "=", "\\t", "\\x1f", "xFF"];
  assert.deepEqual(separators.map((text) => read(`sep=${text}`).byte("sep")), [59, 61, 9, 31, 255]);
  refuses(() => read("eko"), 'unknown attribute "eko"; did you mean "eok"?');
  refuses(() => read("sep"), 'attribute "sep" is written sep=Byte');
  refuses(() => read("noq=1"), "is written noq");
  refuses(() => read("sep=é").byte("sep"), "takes one byte");
  refuses(() => read("eok=-1").count("eok"), "takes a whole number");
  refuses(() => read("noq", "tsv").oneOf(["noq", "tsv"]), "noq and tsv exclude each other");
});

Deno.test("-threads takes 1 to 256, and the last one counts", () => {
  assert.equal(parseSettings(parse("-threads 9 -threads 3")).threads, 3);
  refuses(() => parseSettings(parse("-threads 0")), "-threads must be 1 to 256");
  refuses(() => parseSettings(parse("-threads all")), "takes a whole number");
});

Deno.test("only a likely slip gets a suggestion", () => {
  const near = (word) => nearest(word, ["country", "count", "a", "id"]);
  assert.deepEqual(["contry", "cuont", "A", "di"].map(near), ["country", "count", "a", "id"]);
  assert.deepEqual(["city", "b"].map(near), [undefined, undefined]);
});
