/** Random commands through real servers, against a naive model. */
import { Random } from "../../scripts/random.ts";
import { assert } from "../support/assert.ts";
import { seed as SEED } from "../support/property.ts";
import { startServers } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";
import { columnsOf, DEFINITIONS } from "./model/database.ts";
import { csvLine, fieldsOf, Steps } from "./model/steps.ts";

/** Definitions of the primary key, and the values of the key with each number. */
const KEYS = [
  ["s:user", (n) => ({ user: `${"uUv"[n % 3]}${Math.floor(n / 3)}`.repeat(n % 7 ? 1 : 5) })],
  ["s:site is:id", (n) => ({ site: ["", "x", "X"][n % 3], id: BigInt(Math.floor(n / 3) - 9) })],
  ["l:id", (n) => ({ id: BigInt.asUintN(64, BigInt(n) * 0x9e3779b97f4a7c15n) })],
];

async function perform(dir, { command, stdin, lines }) {
  const { code, stdout, stderr } = await dir.run(command[0], command.slice(1), { stdin });
  assert.equal(code, 0, `${command.join(" ")}\n${stderr}`);
  const printed = stdout.split("\n").slice(0, -1);
  for (let line = 0; lines && line < Math.max(lines.length, printed.length); line++) {
    if (printed[line] === lines[line]) continue;
    assert.fail(`${command.join(" ")}\nline ${line + 1} is ${printed[line]}, not ${lines[line]}`);
  }
  return printed;
}

/** Defines a database, and learns from the servers which of them holds each key. */
async function begin(dir, pool, database, seed, keyCount) {
  const [definition, keyOf] = KEYS[seed % KEYS.length];
  const { hit, item, profile, var: variables } = DEFINITIONS;
  pool.writeSpec(
    database,
    `@PKey: ${definition} @Table:hit ${hit} @Table:item ${item} @Vector:profile ${profile}
     @Var: ${variables}`,
  );
  const columns = columnsOf(definition);
  const keys = new Map(Array.from({ length: keyCount }, (_, number) => {
    const key = keyOf(number);
    return [csvLine(columns, key), { id: number, key, server: 0 }];
  }));
  const udb = (...args) => perform(dir, { command: ["aq_udb", ...args] });
  if (pool.ports.length > 1) {
    const command = ["aq_pp", "-d", ...fieldsOf(columns), "-imp", database];
    await perform(dir, { command, stdin: [...keys.keys()].join("\n") });
    const shares = await udb("-inf,asis", database, "-o,notitle", "-");
    const servers = shares.flatMap((line, server) => Array(parseInt(line)).fill(server));
    const lines = await udb("-exp", database, "-o,notitle", "-");
    lines.forEach((line, index) => keys.get(line).server = servers[index]);
    await udb("-clr", database);
  }
  return new Steps(new Random(seed), database, columns, [...keys.values()], pool.ports.length);
}

/** Imports into every table, then takes `count` random steps, and then compares all that is left. */
async function episode(dir, steps, count, importSizes) {
  const { random } = steps;
  const importSome = () => steps.import(random.pick(importSizes));
  const scan = () => steps.scan();
  const order = () => steps.order();
  const reorder = () => steps.order(steps.lastOrder);
  const kinds = [
    ...[importSome, importSome, importSome, scan, scan, scan, scan, scan],
    ...[order, reorder, reorder, () => steps.clear()],
  ];
  const tables = ["hit", "item", "profile"];
  for (const table of tables) await perform(dir, steps.import(importSizes[0], table, ""));
  for (let step = 0; step < count; step++) await perform(dir, random.pick(kinds)());
  for (const table of tables) await perform(dir, steps.exportAll(table));
  await perform(dir, steps.exportVar());
  await perform(dir, steps.info());
}

for (const [serverCount, threads] of [[1, 1], [1, 2], [1, 8], [3, 2]]) {
  Deno.test(`random commands match the model on ${serverCount} x ${threads} threads`, async () => {
    await using dir = new Workdir();
    const options = { args: ["-threads", `${threads}`], env: { AQ_DEBUG: "parts" } };
    const pool = await startServers(dir, serverCount, {}, options);
    const seed = SEED * 100 + serverCount * 10 + threads;
    const small = await begin(dir, pool, "small", seed, 60);
    await episode(dir, small, 28, [600, 1, 5, 20, 1025]);
    if (serverCount === 1 && threads > 1) return;
    // A scan pauses after 8,192 keys and rows on one server. A pool has only to merge many batches.
    const [keyCount, rowCount] = serverCount === 1 ? [7000, 11_000] : [4000, 6000];
    const large = await begin(dir, pool, "large", seed + 1, keyCount);
    await episode(dir, large, 6, [rowCount, 100, 2049]);
  });
}
