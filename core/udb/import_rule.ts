/** aq_pp's rule `-imp`: it sends each row to the server that holds its key. */
import { Attributes, type Entry } from "../cli/mod.ts";
import { type Node, read, statement, toColumn, zeroOf } from "../expr/mod.ts";
import { serverHash } from "../keys/hashes.ts";
import { KeyCodec } from "../keys/key_codec.ts";
import { OutputBuffer, words } from "../memory/mod.ts";
import { nearest, usageError } from "../messages/mod.ts";
import { emitCollect, type RowScope, type Rule } from "../rules/mod.ts";
import { CELL_SIZE, copyCells, RowCollector, type Rows } from "../values/mod.ts";
import { fitted } from "./_fitting.ts";
import { writeRowFrames } from "./_frames.ts";
import { Importer } from "./_importer.ts";
import { inSegments, parseSegments, SEGMENT_ATTRIBUTE } from "./_key_hash.ts";
import { chooseModule, type ChosenModule, moduleFiles } from "./_module_request.ts";
import type { ImportPlan } from "./_protocol.ts";
import { findTable, importColumns, type TableColumn, type TableSchema } from "./_schema.ts";
import { resolveTarget, SPEC_ATTRIBUTE, type Target } from "./_target.ts";

export const IMPORT_ATTRIBUTES: readonly Entry[] = [
  SPEC_ATTRIBUTE,
  {
    syntax: "ddef",
    help: "Use zero or an empty string for the table's columns that the rows lack.",
  },
  SEGMENT_ATTRIBUTE,
  { syntax: "nobnk", help: "Leave out the rows whose key, a single string, is empty." },
  { syntax: "nonew", help: "Leave out the rows of keys that are not in the database." },
  {
    syntax: "noold",
    help: "Leave out the rows of keys that were in the database before this import.",
  },
  { syntax: "nodelay", help: "Send rows as soon as they are ready, which is what always happens." },
];

export const IMPORT_MODULE_OPTION: Entry = {
  syntax: "-mod ModSpec [ModSrc]",
  help:
    "Have the servers run a module on the import before it: the file ModSrc, or their mod/Name.ts.",
};

function valueFor(
  column: TableColumn,
  table: TableSchema,
  scope: RowScope,
  hasDefaults: boolean,
): Node {
  const takesDefault = hasDefaults && column.keyPart === undefined;
  const source = takesDefault ? scope.find(column.name) : scope.findOrDerive(column.name);
  if (source !== undefined) {
    const isTypedByUser = scope.find(column.name) === source && !scope.detected.has(source);
    if (isTypedByUser) return toColumn(column, read(source));
    const owner = column.keyPart === undefined ? `${table.name}.` : "the key's ";
    return fitted(column, source, `${owner}${column.name}`);
  }
  if (takesDefault) return zeroOf(column.type);
  const near = nearest(column.name, scope.variables().keys());
  const remedy = near !== undefined
    ? `add -alias ${near} ${column.name}`
    : "make it with -eval or -alias";
  const owner = column.keyPart === undefined ? table.name : "the key";
  const otherRemedy = column.keyPart === undefined ? ", or use -imp,ddef" : "";
  throw usageError(
    `${owner} has a column ${column.name}, which the rows lack; ${remedy}${otherRemedy}`,
  );
}

function admittedKeys(attributes: Attributes): ImportPlan["only"] {
  const choice = attributes.oneOf(["nonew", "noold"]);
  if (choice === undefined) return undefined;
  return choice === "nonew" ? "old" : "new";
}

/** Makes the function that deals rows out to the servers' buffers. It returns how many it kept. */
function dealer(
  target: Target,
  table: TableSchema,
  attributes: Attributes,
  buffers: readonly OutputBuffer[],
): (rows: Rows) => number {
  const types = importColumns(table).map(({ type }) => type);
  const keyTypes = target.schema.keys.columns.map(({ type }) => type);
  const segments = parseSegments(attributes);
  const dropsBlanks = attributes.has("nobnk") && keyTypes.join() === "S";
  if (table.kind === "var" || (buffers.length === 1 && segments === undefined && !dropsBlanks)) {
    return (rows) => {
      for (const buffer of buffers) writeRowFrames(types, rows, buffer);
      return rows.count;
    };
  }
  const codec = new KeyCodec(keyTypes);
  const keyColumns = [...keyTypes.keys()];
  const collectors = buffers.map((buffer) =>
    new RowCollector(types.length, (rows) => writeRowFrames(types, rows, buffer))
  );
  // A server owns as many slots as its weight.
  const slots = target.chosen.flatMap((server, index) =>
    Array<RowCollector>(target.servers[server]?.weight ?? 1).fill(collectors[index])
  );
  return (rows) => {
    const keys = codec.encode(rows, keyColumns);
    let kept = 0;
    for (let row = 0; row < rows.count; row++) {
      const word = (keys.start + row * keys.stride) >> 2;
      const [start, end] = [words[word], words[word + 1]];
      if (
        (dropsBlanks && start === end) ||
        (segments !== undefined && !inSegments(segments, start, end))
      ) continue;
      copyCells(
        rows.start + row * rows.stride,
        slots[serverHash(start, end) % slots.length].next(),
        types.length * CELL_SIZE,
      );
      kept++;
    }
    for (const collector of collectors) collector.flush();
    return kept;
  };
}

export const IMPORT_RULE: Rule<{ target: Target; module?: ChosenModule }> = {
  syntax: "-imp[,Attributes] Db[:Table]",
  help:
    "Import each row that reaches this point into Udb, matching columns by name. Without a table, only its key.",
  details: ["-server", "-local", "-mod"],
  isOutput: true,
  reads: ({ details = [] }) => moduleFiles(details),
  load: async ({ args, attributes, details = [] }) => ({
    target: await resolveTarget(args[0], new Attributes(attributes, IMPORT_ATTRIBUTES), details),
    module: chooseModule(details),
  }),
  bind(clause, builder, { target, module }) {
    const attributes = new Attributes(clause.attributes, IMPORT_ATTRIBUTES);
    const table = findTable(target.schema, target.table ?? ".");
    const keyFilter = ["seg", "nobnk", "nonew", "noold"].find((name) => attributes.has(name));
    if (table.kind === "var" && keyFilter !== undefined) {
      throw usageError(`${keyFilter} is about keys, and Var has none`);
    }
    const columns = importColumns(table);
    const values = columns.map((column) =>
      valueFor(column, table, builder.scope, attributes.has("ddef"))
    );

    const only = admittedKeys(attributes);
    const importer = new Importer(target, { table: table.name, only }, module);
    const buffers = target.chosen.map(() => new OutputBuffer());
    buffers.forEach((buffer, index) =>
      builder.channels.push({ buffer, open: () => importer.open(index) })
    );
    builder.deliveries.push(importer);
    const deal = dealer(target, table, attributes, buffers);
    const take = (rows: Rows) => builder.counts.out += deal(rows);
    const collector = new RowCollector(columns.length, take);
    builder.collectors.push(collector);
    return {
      action: statement((code) =>
        emitCollect(code, collector, columns.map(({ type }) => type), values)
      ),
      output: { values, take },
    };
  },
};
