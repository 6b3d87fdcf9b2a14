/** A naive Udb: an object for each key and row, a BigInt for each integer, and the manual's steps. */

export const DEFINITIONS = {
  hit: "i,tkey:time s:page f:price ls:big ip:address",
  item: "s,+key:name is,+key:size i,+add:count f,+max:best s,+first,+nozero:note l,+min:least",
  profile: "i,+add:hits is,+min:low l,+bor:flags f,+add:spent s,+nozero:tag ip,+first:home",
  var: "ls,+add:sum s,+add:trail",
};

/** The addresses in use, in their order. */
export const ADDRESSES = ["0.0.0.0", "9.1.1.1", "10.0.0.1", "200.0.0.1", "::1", "2001:db8::1"];

export function columnsOf(definition) {
  return definition.split(" ").map((word) => {
    const [type, ...attributes] = word.split(":")[0].split(",");
    return { type, attributes, name: word.split(":")[1] };
  });
}

export const COLUMNS = Object.fromEntries(
  Object.entries(DEFINITIONS).map(([table, definition]) => [table, columnsOf(definition)]),
);

export function zeroOf(type) {
  return { s: "", f: 0, ip: ADDRESSES[0] }[type] ?? 0n;
}

export function wrap(type, value) {
  if (typeof value !== "bigint") return value;
  return (type.endsWith("s") ? BigInt.asIntN : BigInt.asUintN)(type[0] === "l" ? 64 : 32, value);
}

export function blankRow(table) {
  return Object.fromEntries(COLUMNS[table].map(({ name, type }) => [name, zeroOf(type)]));
}

/** What a column holds after `value` is imported onto `old`. */
export function merged({ type, attributes }, old, value) {
  if (attributes.includes("+nozero") && value === zeroOf(type)) return old;
  if (attributes.includes("+nozero") && old === zeroOf(type)) return value;
  if (attributes.includes("+first")) return old;
  if (attributes.includes("+add")) return wrap(type, old + value);
  if (attributes.includes("+bor")) return old | value;
  if (attributes.includes("+min")) return value < old ? value : old;
  if (attributes.includes("+max")) return value > old ? value : old;
  return value;
}

export function mergeRow(table, old, row) {
  for (const column of COLUMNS[table]) {
    old[column.name] = merged(column, old[column.name], row[column.name]);
  }
}

/** Orders rows by some columns, as `-ord` and `-sort` do. */
export function byColumns(columns, attributes) {
  const sign = attributes.includes("dec") ? -1 : 1;
  const lower = (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const rank = (type, value) => {
    if (type === "ip") return ADDRESSES.indexOf(value);
    return type === "s" && attributes.includes("ncas") ? lower(value) : value;
  };
  return (first, second) => {
    for (const { name, type } of columns) {
      const [one, other] = [rank(type, first[name]), rank(type, second[name])];
      if (one !== other) return one < other ? -sign : sign;
    }
    return 0;
  };
}

/** One server's share. */
export class Shard {
  /** By the text of their key, in scan order. */
  entries = new Map();
  variables = blankRow("var");

  copy() {
    return Object.assign(new Shard(), structuredClone({ ...this }));
  }

  /** Imports a row into a table or vector, or only the key into `.`. */
  add(id, key, table, row) {
    const entry = this.entries.getOrInsertComputed(
      id,
      () => ({ id, key, hit: [], item: [], profile: blankRow("profile"), isSet: false }),
    );
    if (table === "hit") entry.hit.push(row);
    if (table === "item") {
      const old = entry.item.find(({ name, size }) => name === row.name && size === row.size);
      if (old === undefined) entry.item.push(row);
      else mergeRow(table, old, row);
    }
    if (table === "profile") {
      if (entry.isSet) mergeRow(table, entry.profile, row);
      else Object.assign(entry, { profile: row, isSet: true });
    }
  }

  /** Calls `deliver` for each row that passes. A rule returns where to go, or nothing to go on. */
  scan({ groups, own, mostRowsPerKey = Infinity }, deliver) {
    for (const entry of this.entries.values()) {
      let place;
      for (const group of groups) {
        place = this.#walk(entry, group, () => {}) ?? group.post;
        if (place !== "next_pp") break;
      }
      if (place === "next_key") continue;
      let count = 0;
      this.#walk(entry, own, (row) => {
        deliver(entry, row);
        return ++count === mostRowsPerKey ? "next_key" : undefined;
      });
    }
  }

  #walk(entry, { table, resetsSum, rules }, passed) {
    if (resetsSum) this.variables.sum = 0n;
    const rows = table === "." ? [{}] : [entry[table]].flat();
    for (const [index, row] of rows.entries()) {
      const state = { shard: this, entry, row, rowNumber: index + 1 };
      const place = rules.reduce((place, rule) => place ?? rule.run(state), undefined) ??
        passed(row);
      if (place !== undefined && place !== "next_row") return place;
    }
  }
}
