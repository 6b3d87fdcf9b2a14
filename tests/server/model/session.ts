/** Sets the model beside real servers. */
import { Random } from "../../../scripts/random.ts";
import { assert } from "../../support/assert.ts";
import { columnsOf, DEFINITIONS } from "./database.ts";
import { csvLine, fieldsOf, Steps } from "./steps.ts";

/** Definitions of the primary key, and the values of the key with each number. */
const KEYS = [
  ["s:user", (n) => ({ user: `${"uUv"[n % 3]}${Math.floor(n / 3)}`.repeat(n % 7 ? 1 : 5) })],
  ["s:site is:id", (n) => ({ site: ["", "x", "X"][n % 3], id: BigInt(Math.floor(n / 3) - 9) })],
  ["l:id", (n) => ({ id: BigInt.asUintN(64, BigInt(n) * 0x9e3779b97f4a7c15n) })],
];

export function attempt(dir, { command, stdin }) {
  return dir.run(command[0], command.slice(1), { stdin });
}

export async function perform(dir, step) {
  return checkResult(step, await attempt(dir, step));
}

export function checkResult({ command, lines }, { code, stdout, stderr }) {
  assert.equal(code, 0, `${command.join(" ")}\n${stderr}`);
  const printed = stdout.split("\n").slice(0, -1);
  for (let line = 0; lines && line < Math.max(lines.length, printed.length); line++) {
    if (printed[line] === lines[line]) continue;
    assert.fail(`${command.join(" ")}\nline ${line + 1} is ${printed[line]}, not ${lines[line]}`);
  }
  return printed;
}

/** Defines a database, and learns from the servers which of them holds each key. */
export async function begin(dir, pool, database, seed, keyCount, heading = "") {
  const [definition, keyOf] = KEYS[seed % KEYS.length];
  const { hit, item, profile, var: variables } = DEFINITIONS;
  pool.writeSpec(
    database,
    `${heading} @PKey: ${definition} @Table:hit ${hit} @Table:item ${item}
     @Vector:profile ${profile} @Var: ${variables}`,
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
