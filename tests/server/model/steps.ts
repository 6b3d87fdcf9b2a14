/** Random commands. Each is applied to the model as it is made, and says what it must print. */
import { ADDRESSES, blankRow, byColumns, COLUMNS, mergeRow, Shard, wrap } from "./database.ts";
import { randomSection } from "./rules.ts";

const TABLES = ["hit", "hit", "item", "profile", "."];
const STRINGS = ["", "a", "A", "ab", "Ab", "b", 'say "x", y', "é", "a long string, past any slot"];
const INTEGERS = [0n, 0n, 1n, 2n, 3n, 7n, 300n, -1n, -5n, 2n ** 31n, 2n ** 53n + 1n, 2n ** 63n];

/** Only the first `integers` of the list come up, so that columns start narrow and widen later. */
function randomValue(random, type, integers) {
  if (type === "s") return random.below(4) === 0 ? `p${random.below(5000)}` : random.pick(STRINGS);
  if (type === "ip") return random.pick(ADDRESSES);
  return type === "f"
    ? (random.below(41) - 20) / 4
    : wrap(type, INTEGERS[random.below(Math.min(integers, INTEGERS.length))]);
}

export function csvLine(columns, row) {
  const quoted = (text) => text === "" ? "" : `"${text.replaceAll('"', '""')}"`;
  return columns.map(({ name, type }) => type === "s" ? quoted(row[name]) : row[name]).join(",");
}

export function fieldsOf(columns) {
  return columns.map(({ type, name }) => `${type}:${name}`);
}

export class Steps {
  #imports = 0;

  /** `keys` are all that can occur, each as `{ id, key, server }`. */
  constructor(random, database, keyColumns, keys, serverCount) {
    Object.assign(this, { random, database, keyColumns, keys });
    this.shards = Array.from({ length: serverCount }, () => new Shard());
  }

  get #entries() {
    return this.shards.flatMap(({ entries }) => [...entries.values()]);
  }

  import(count, table = this.random.pick(TABLES), filter = this.#attributes("nonew", "noold")[0]) {
    const { random, shards } = this;
    const own = COLUMNS[table] ?? [];
    const columns = [...this.keyColumns, ...own];
    const before = new Set(this.#entries.map(({ id }) => id));
    const integers = 5 + this.#imports++;
    const lines = Array.from({ length: count }, () => {
      const pick = random.below(20) === 0 ? random.below(30) : random.below(this.keys.length);
      const { id, key, server } = this.keys[pick];
      const row = Object.fromEntries(
        own.map(({ name, type }) => [name, randomValue(random, type, integers)]),
      );
      const line = `${csvLine(columns, { ...key, ...row })}\n`;
      if (filter !== (before.has(id) ? "noold" : "nonew")) shards[server].add(id, key, table, row);
      return line;
    });
    const option = filter ? `-imp,${filter}` : "-imp";
    const command = ["aq_pp", "-d", ...fieldsOf(columns), option, `${this.database}:${table}`];
    return { command, stdin: lines.join(""), lines: [] };
  }

  /** A random `-ord`, or that of an earlier `lastOrder`. */
  order({
    table = this.random.pick(["hit", "hit", "item", "."]),
    columns = this.#some(COLUMNS[table] ?? this.keyColumns),
    attributes = this.#attributes("dec", "ncas"),
  } = {}) {
    this.lastOrder = { table, columns, attributes };
    const order = byColumns(columns, attributes);
    for (const shard of this.shards) {
      const entries = [...shard.entries];
      if (table !== ".") entries.forEach(([, entry]) => entry[table].sort(order));
      else shard.entries = new Map(entries.sort(([, one], [, other]) => order(one.key, other.key)));
    }
    return this.#step(["-ord", ...attributes], table, columns.map(({ name }) => name));
  }

  clear() {
    const table = this.random.pick(["hit", "item", "profile", "var"]);
    const blank = () => table === "profile" ? { profile: blankRow(table), isSet: false } : {};
    if (table === "var") this.shards.forEach((shard) => shard.variables = blankRow(table));
    else this.#entries.forEach((entry) => Object.assign(entry, { [table]: [] }, blank()));
    return this.#step(["-clr"], table);
  }

  info() {
    const entries = this.#entries;
    const rows = (table) => entries.reduce((sum, entry) => sum + entry[table].length, 0);
    const counts = [entries.length, 1, rows("hit"), rows("item"), entries.length];
    return this.#step(["-inf"], "", ["-o,notitle", "-"], [counts.join(",")]);
  }

  exportVar() {
    const [total, ...others] = this.shards.map(({ variables }) => ({ ...variables }));
    for (const other of others) mergeRow("var", total, other);
    return this.#step(["-exp"], "var", ["-o,notitle", "-"], [csvLine(COLUMNS.var, total)]);
  }

  exportAll(table) {
    return this.#export({ groups: [], own: { table, rules: [], args: [] } }, [], 0);
  }

  scan() {
    const { random } = this;
    const section = (isGroup) => randomSection(random, random.pick(TABLES), isGroup);
    const plan = {
      groups: Array.from({ length: random.pick([0, 0, 1, 2]) }, () => section(true)),
      own: section(false),
      mostRowsPerKey: random.pick([undefined, undefined, undefined, 1, 2]),
    };
    const { table } = plan.own;
    if (random.below(4) === 0) this.#fixKey(plan.groups[0] ?? plan.own, plan.groups.length > 0);
    if (random.below(4) > 0) {
      const sort = random.below(2) ? this.#some([...this.keyColumns, ...COLUMNS[table] ?? []]) : [];
      return this.#export(plan, sort, random.pick([0, 0, 5, 1500]));
    }
    const { args, rows } = this.#run(plan);
    const counts = [
      `"pkey",${new Set(rows.map(({ entry }) => entry)).size}`,
      `"row",${rows.length}`,
    ];
    return this.#step(["-cnt"], table, args, counts.slice(0, table === "." ? 1 : 2));
  }

  /** Puts a filter for one key before a section's rules. */
  #fixKey(section, isGroup) {
    const { id, key } = this.keys[this.random.below(30)];
    const test = this.keyColumns.map(({ name, type }) =>
      `${name} == ${type === "s" ? `"${key[name]}"` : key[name]}`
    );
    const place = isGroup && [".", "profile"].includes(section.table) ? "next_key" : "next_row";
    section.rules.unshift({ run: ({ entry }) => entry.id === id ? undefined : place });
    section.args.splice(isGroup ? 2 : 0, 0, "-filt", test.join(" && "));
  }

  #export(plan, sort, top) {
    const { table } = plan.own;
    const { args, rows } = this.#run(plan);
    const attributes = this.#attributes("dec", "ncas");
    if (sort.length > 0) {
      rows.sort(byColumns(sort, attributes));
      args.push(["-sort", ...attributes].join(","), ...sort.map(({ name }) => name));
    }
    // Threads cannot share a scan that shows a running sum.
    const sum = this.random.below(2) === 0 ? [COLUMNS.var[0]] : [];
    const extra = [{ name: "vectorHits", type: "i" }, ...sum];
    const columns = [...this.keyColumns, ...COLUMNS[table] ?? [], ...extra];
    const lines = rows.slice(0, top || undefined).map((row) => csvLine(columns, row));
    args.push("-top", `${top}`, "-c", "*", "profile.hits", ...sum.map(({ name }) => name));
    return this.#step(["-exp"], table, args, lines);
  }

  #run(plan) {
    const rows = [];
    for (const shard of this.shards) {
      shard.scan(plan, (entry, row) => {
        const { key, profile } = entry;
        rows.push({ entry, ...key, ...row, vectorHits: profile.hits, sum: shard.variables.sum });
      });
    }
    const args = [...plan.groups, plan.own].flatMap(({ args }) => args);
    return { rows, args: [...args, "-key_rec", `${plan.mostRowsPerKey ?? 0}`, "-o,notitle", "-"] };
  }

  #step(option, table, args = [], lines = []) {
    return { command: ["aq_udb", option.join(","), `${this.database}:${table}`, ...args], lines };
  }

  #attributes(...names) {
    return names.filter(() => this.random.below(4) === 0);
  }

  #some(columns) {
    return Array.from({ length: 1 + this.random.below(2) }, () => this.random.pick(columns));
  }
}
