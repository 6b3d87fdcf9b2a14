/** Makes up files and queries from a seed, to hold the push-down equal to SQLite alone. */

/** Mulberry32. */
export function generatorOf(seed) {
  const next = () => {
    let mixed = Math.imul((seed += 0x6d2b79f5) ^ seed >>> 15, seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ mixed >>> 7, mixed | 61);
    return ((mixed ^ mixed >>> 14) >>> 0) / 2 ** 32;
  };
  const pick = (...choices) => {
    const choice = choices[Math.floor(next() * choices.length)];
    return typeof choice === "function" ? choice() : choice;
  };
  return {
    pick,
    chance: (share) => next() < share,
    upTo: (most) => Math.floor(next() * (most + 1)),
  };
}

const WORDS = [
  "a",
  "A",
  "ab",
  "AB",
  "b",
  "é",
  "É1",
  "",
  "10",
  "9",
  "a_b",
  "😀x",
  "%",
  "long word",
  "long work",
];
const LARGE = ["9007199254740993", "9007199254740992", "-9007199254740993", "4611686018427387904"];
const ODD = ["NA", "-", "2.5", "1e1", "3 ", "12x", "0x10", "99999999999999999999", "-0", ...LARGE];

/** With `isOdd`, the rows after q's sample hold text among numbers, and some are short. */
export function fileOf({ pick, chance, upTo }, count, isOdd) {
  const lines = Array.from({ length: count }, (_, row) => {
    const isLate = isOdd && row > 100;
    const odd = (value) => isLate && chance(0.04) ? pick(...ODD) : value;
    const fields = [
      upTo(4),
      odd(chance(0.1) ? "" : upTo(20) - 5),
      odd(chance(0.1) ? "" : (upTo(40) - 10) / 4 + (row === 0 ? 0.125 : 0)),
      chance(0.01) ? pick(...LARGE) : upTo(3),
      pick(...WORDS),
      pick("x", "y", "Y"),
    ];
    return fields.slice(0, isLate && chance(0.03) ? 1 + upTo(4) : undefined).join();
  });
  return `k,n,r,big,s,t\n${lines.join("\n")}\n`;
}

/** `tables` are the paths of two files. `more` are further aggregates. */
export function queryOf({ pick, chance, upTo }, [table, other], more = []) {
  let qualifier = "";
  const some = (most, make) => Array.from({ length: 1 + upTo(most - 1) }, make);
  const column = (...names) => qualifier + pick(...names);
  const literal = () => pick(0, 1, 2, 3, -2, 7, 2.5, "'3'", "'a'", "null", "1e1", LARGE[0]);
  const word = () => `'${pick(...WORDS)}'`;
  const number = (depth = 2) =>
    depth === 0 || chance(0.5) ? column("k", "n", "n", "r", "big") : pick(
      () => `(${number(depth - 1)} ${pick(..."+-*/%")} ${pick(literal, () => number(depth - 1))})`,
      () => `${pick("abs", "-", "+", "round")}(${number(depth - 1)})`,
      () => `cast(${number(depth - 1)} as ${pick("int", "real", "text")})`,
      () => `coalesce(${number(depth - 1)}, ${literal()})`,
      () => `length(${text(depth - 1)})`,
      () => `(${condition(depth - 1)})`,
      () =>
        `case when ${condition(depth - 1)} then ${number(0)} ${pick("", `else ${literal()}`)} end`,
      () => `case ${number(0)} when ${literal()} then 1 when 2 then 0 end`,
    );
  const text = (depth = 2) =>
    depth === 0 || chance(0.6) ? column("s", "t") : pick(
      () => `${pick("lower", "upper", "trim")}(${text(depth - 1)})`,
      () => `substr(${text(depth - 1)}, ${pick(1, 2, 0, -1)}${pick("", ", 1", ", 0")})`,
      () => `(${text(depth - 1)} collate nocase)`,
      () => `iif(${condition(depth - 1)}, ${text(0)}, ${pick(word, "null")})`,
      () => `ifnull(${text(0)}, 'none')`,
    );
  const value = (depth) => pick(() => number(depth), () => text(depth));
  const relation = () => pick("=", "==", "!=", "<>", "<", "<=", ">", ">=");
  const not = () => pick("", "not ");
  const condition = (depth = 2) =>
    pick(
      () => `${number(depth)} ${relation()} ${pick(literal, literal, () => number(0))}`,
      () => `${literal()} ${relation()} ${value(depth)}`,
      () => `${text(depth)} ${relation()} ${pick(word, word, 10, () => value(0))}`,
      () => `${value(depth)} is ${not()}${pick("null", "null", "true", 1)}`,
      () => `${value(depth)} ${not()}in (${some(3, () => pick(literal, word))})`,
      () => `${number(depth)} ${not()}between ${literal()} and ${literal()}`,
      () =>
        `${text(depth)} ${not()}like '${pick("a%", "%b", "_", "%_1", "É%", "a_b", "%", "_x", "")}'`,
      () =>
        depth === 0
          ? number(0)
          : `${not()}(${condition(depth - 1)} ${pick("and", "or")} ${condition(depth - 1)})`,
    );
  const aggregate = () =>
    pick(
      "count(*)",
      () => `${pick("sum", "avg", "total", "min", "max", "count", ...more)}(${number(1)})`,
      () => `${pick("sum", "avg", "total", "min", "max", "count", ...more)}(${number(0)})`,
      () => `${pick("min", "max", "count")}(${text(1)})`,
      () => `${pick("count", "count", "sum")}(distinct ${value(1)})`,
    ) + (chance(0.1) ? ` filter (where ${condition(0)})` : "");
  const where = () => chance(0.7) ? `where ${some(2, () => condition(1)).join(" and ")}` : "";
  const order = (term) =>
    `order by ${some(2, () => `${term()} ${pick("", "desc", "desc nulls first", "nulls last")}`)}`;
  const limit = () => `limit ${pick(1, 3, 10, 0, -1, "2, 4", "5 offset 200")}`;
  const grouped = () => {
    const keys = some(2, () => value(1));
    const by = keys.map((key, index) => pick(key, index + 1, `g${index}`));
    const results = [...keys.map((key, index) => `${key} as g${index}`), ...some(3, aggregate)];
    const tail = chance(0.4) ? `${order(() => pick(1, "g0", aggregate))} ${pick("", limit)}` : "";
    return `select ${results}${
      chance(0.05) ? ", t" : ""
    } from ${table} ${where()} group by ${by} ` +
      `${chance(0.2) ? `having ${aggregate()} > 1` : ""} ${tail}`;
  };
  const joined = () => {
    const either = (make) => (qualifier = pick("a.", "b."), make());
    const conditions = () => some(2, () => either(() => condition(0))).join(" and ");
    return `select a.s, b.n from ${table} a ${
      pick("", "left", "right", "full", "cross")
    } join ${other} b ` +
      `${pick("using (k, t)", () => `on a.k = b.k and ${conditions()}`)} where ${conditions()}`;
  };
  const nested = () => {
    const [outer, inner] = [() => `${table} ${where()}`, () => `${other} b where ${condition(0)}`];
    const compound = pick("union", "union all", "except", "intersect");
    const one = () => pick(aggregate, () => value(0));
    return pick(
      () =>
        `select ${aggregate()} from ${table} where k ${not()}in (select ${one()} from ${inner()})`,
      () =>
        `select n, (select ${one()} from ${inner()} and b.k = a.k limit 1) from ${table} a limit 9`,
      () =>
        `select k, count(*) from ${table} a where exists (select 1 from ${inner()} and n > a.r) group by k`,
      () => `with w as (${grouped()}) select * from w, (select count(*) from w) limit 20`,
      () =>
        `with w as (select k, n from ${outer()} order by n limit 50) select n from w where k > 1`,
      () =>
        `select t, count(*) from ${outer()} group by t ${compound} select s, ${aggregate()} from ${inner()} ` +
        `group by s ${pick("", "order by 2, t", "order by count(*)")} ${limit()}`,
      () =>
        `select ${
          pick("", "distinct")
        } n from ${outer()} ${compound} select k from ${inner()} ${limit()}`,
    );
  };
  return pick(
    nested,
    nested,
    grouped,
    grouped,
    () => `select * from (${grouped()}) limit 7`,
    () => `select ${some(3, aggregate)} from ${table} ${where()}`,
    () => `select distinct ${some(2, () => value(1))} from ${table} ${where()} ${pick("", limit)}`,
    () =>
      `select ${pick("*", () => `${some(2, () => value(1))}`)} from ${table} ${where()} ${
        pick("", limit)
      }`,
    () =>
      `select n as r, s, k from ${table} ${where()} ${
        order(() => pick(1, "r", () => value(1)))
      } ${limit()}`,
    () => `select k, count(*), sum(count(*)) over (order by k) from ${table} ${where()} group by k`,
    () => `select s, rank() over (order by n) from ${table} ${where()} ${limit()}`,
    joined,
  );
}
