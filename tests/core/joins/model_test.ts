/** Chains of joins, held against nested loops. */
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { Workdir } from "../../support/workdir.ts";

const COLUMNS = ["id", "k", "n", "v"];
const SPEC = "-d i:id s:k is:n s:v";
const key = fc.constantFrom(
  "",
  "a",
  "A",
  "b",
  "ab",
  "aB",
  "a rather long key",
  "A rather long key",
);
const pattern = fc.oneof(key, fc.constantFrom("*", "a*", "?", "*B", "* long *", "?b"));
const number = fc.integer({ min: -1, max: 2 });
const sideOf = (keys) =>
  fc.array(fc.record({ k: keys, n: number, v: key }), { maxLength: 9, size: "max" });
const some = (...words) => fc.subarray(words);

const join = fc.oneof(
  fc.record({
    name: fc.constant("-cmb"),
    attributes: some("ncas", "req", "all"),
    keys: fc.subarray(["k", "n"], { minLength: 1 }),
    side: sideOf(key),
  }),
  ...[["-sub", some("ncas", "req", "all", "pat")], ["-grep", some("ncas", "rev", "pat")]].map((
    [name, attributes],
  ) => fc.record({ name: fc.constant(name), attributes, side: sideOf(pattern) })),
);
const { chain } = fc.letrec((tie) => ({
  chain: fc.array(
    fc.oneof({ maxDepth: 2 }, join, join, fc.constant({ name: "-eval" }), tie("group")),
    { maxLength: 3, size: "max" },
  ),
  group: fc.record({
    branches: fc.array(fc.record({ negated: fc.boolean(), test: join, then: tie("chain") }), {
      minLength: 1,
      maxLength: 2,
    }),
    otherwise: tie("chain"),
  }),
}));

function matchesOf({ attributes, keys = ["k"], side }, row) {
  const fold = (value) => attributes.includes("ncas") ? `${value}`.toLowerCase() : `${value}`;
  const isPattern = ({ k }) => attributes.includes("pat") && /[*?]/.test(k);
  const fits = ({ k }) =>
    new RegExp(`^${fold(k).replaceAll("?", ".").replaceAll("*", ".*")}$`).test(fold(row.k));
  const isEqual = (other) => keys.every((name) => fold(other[name]) === fold(row[name]));
  const all = [
    ...side.filter((other) => !isPattern(other)).filter(isEqual),
    ...side.filter(isPattern).filter(fits),
  ];
  return attributes.includes("all") ? all : all.slice(0, 1);
}

/** The rows that a join makes of one, each with whether the join holds for it. */
function joined(rule, row) {
  const matches = matchesOf(rule, row);
  if (rule.name === "-grep") return [[row, matches.length > 0 !== rule.attributes.includes("rev")]];
  if (matches.length === 0) return [[row, false]];
  if (rule.name === "-sub") return matches.map(({ v }) => [{ ...row, k: v }, true]);
  const kept = Object.fromEntries(rule.keys.map((name) => [name, row[name]]));
  return matches.map((match) => [{ ...row, ...match, ...kept }, true]);
}

function branched([branch, ...others], otherwise, row) {
  if (branch === undefined) return model(otherwise, [row]);
  return joined(branch.test, row).flatMap(([made, holds]) =>
    holds !== branch.negated ? model(branch.then, [made]) : branched(others, otherwise, made)
  );
}

function applied(rule, row) {
  if (rule.branches) return branched(rule.branches, rule.otherwise, row);
  if (rule.name === "-eval") return [{ ...row, v: `${row.v}${row.k}.` }];
  const filters = rule.name === "-grep" || rule.attributes.includes("req");
  return joined(rule, row).filter(([, holds]) => holds || !filters).map(([made]) => made);
}

function model(rules, rows) {
  return rules.reduce((rows, rule) => rows.flatMap((row) => applied(rule, row)), rows);
}

const csv = (rows, names) => rows.map((row) => `${names.map((name) => row[name])}\n`).join("");

/** The options for a rule. Its files are written to `dir`. */
function optionsOf(rule, dir) {
  const all = (rules) => rules.map((rule) => optionsOf(rule, dir)).join(" ");
  if (rule.name === "-eval") return `-eval v 'v + k + "."'`;
  if (rule.branches) {
    const branches = rule.branches.map(({ negated, test, then }, index) =>
      `-${index > 0 ? "el" : ""}if${negated ? "not" : ""} ${all([test, ...then])}`
    );
    return `${branches.join(" ")} -else ${all(rule.otherwise)} -endif`;
  }
  const file = `side${[...Deno.readDirSync(dir.path)].length}`;
  dir.write(file, csv(rule.side, ["k", "n", "v"]));
  const option = [rule.name, ...rule.attributes].join();
  if (rule.name !== "-cmb") return `${option} k ${file} FROM X TO`;
  const role = (name) => rule.keys.includes(name) ? "key" : "cmb";
  return `${option} ${file} s,${role("k")}:k is,${role("n")}:n s,cmb:v`;
}

async function compare(rules, rows, env) {
  await using dir = new Workdir({ main: csv(rows, COLUMNS) });
  const options = rules.map((rule) => optionsOf(rule, dir)).join(" ");
  const result = await dir.bash(`aq_pp -f main ${SPEC} ${options} -o,noq,notitle -`, { env });
  assert.equal(result.stderr, "");
  assert.ok(result.stdout === csv(model(rules, rows), COLUMNS), options);
}

const numbered = (rows) => rows.map((row, id) => ({ ...row, id }));
const rows = fc.array(fc.record({ k: key, n: number, v: key }), { minLength: 20, maxLength: 40 });

Deno.test("chains of joins give what nested loops give", async () => {
  const longChain = fc.tuple(chain, chain).map((parts) => parts.flat());
  await check(
    fc.asyncProperty(longChain, rows.map(numbered), (rules, rows) => compare(rules, rows)),
    18,
  );
});

Deno.test("so they do on several threads", async () => {
  const many = rows.map((some) => numbered(Array(1000).fill(some).flat()));
  const repeating = join.filter(({ attributes }) => attributes.includes("all"));
  const env = { AQ_THREADS: "3", AQ_BLOCK_SIZE: "509" };
  const property = fc.asyncProperty(
    repeating,
    chain,
    many,
    (first, others, rows) => compare([first, ...others], rows, env),
  );
  await check(property, 3);
});

Deno.test("a merge gives what nested loops give", async () => {
  const merge = fc.record({
    name: fc.constant("-cmb"),
    attributes: some("ncas", "req", "all", "dec").map((words) => [...words, "mrg"]),
    keys: fc.subarray(["k", "n"], { minLength: 1 }),
    side: sideOf(key),
  });
  const property = fc.asyncProperty(merge, chain, rows, (rule, others, rows) => {
    const fold = (text) => rule.attributes.includes("ncas") ? text.toLowerCase() : text;
    const by = {
      k: (first, second) => (fold(first.k) > fold(second.k)) - (fold(first.k) < fold(second.k)),
      n: (first, second) => first.n - second.n,
    };
    const sign = rule.attributes.includes("dec") ? -1 : 1;
    const order = (first, second) =>
      sign * rule.keys.reduce((result, name) => result || by[name](first, second), 0);
    const sorted = { ...rule, side: rule.side.toSorted(order) };
    return compare([sorted, ...others], numbered(rows.toSorted(order)));
  });
  await check(property, 8);
});

Deno.test("large files and long values join alike, however they are read", async () => {
  const valueOf = (id) => id === 70_000 ? "long".repeat(700_000) : `value ${id} `.repeat(id % 9);
  const keyOf = (id) => `a key of some length ${`${id}`.padStart(6, "0")}`;
  const lines = (count, line) => Array.from({ length: count }, (_, id) => line(id)).join("");
  await using dir = new Workdir({
    side: lines(150_000, (id) => `${keyOf(id >> 1)},${valueOf(id)}\n`),
    main: lines(15_000, (id) => `${keyOf(id * 5)}\n`),
    expected: lines(30_000, (id) => {
      const match = (id >> 1) * 10 + id % 2;
      return `${keyOf(match >> 1)},${valueOf(match)}\n`;
    }),
  });
  for (const way of ["-cmb,all side", "-eval k k -cmb,all side", "-cmb,all,mrg <(cat side)"]) {
    const { code, stdout, stderr } = await dir.bash(
      `aq_pp -f main -d s:k ${way} s:k s:v -o,noq,notitle - | cmp - expected`,
      { env: { AQ_THREADS: "2", AQ_BLOCK_SIZE: "2048" } },
    );
    assert.equal(code, 0, `${way}: ${stdout}${stderr}`);
  }
});
