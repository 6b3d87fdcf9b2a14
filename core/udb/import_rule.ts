/** aq_pp's rule `-imp`: it sends each row to the server that holds its key. */
import { attributeName, Attributes, type Clause, type Entry, named } from "../cli/mod.ts";
import { type Node, read, statement, toColumn, zeroOf } from "../expr/mod.ts";
import { serverHash } from "../keys/hashes.ts";
import { KeyCodec } from "../keys/key_codec.ts";
import { OutputBuffer, words } from "../memory/mod.ts";
import { nearest, usageError } from "../messages/mod.ts";
import {
  type Delivery,
  emitCollect,
  type RowScope,
  type Rule,
  type RuleClause,
} from "../rules/mod.ts";
import { CELL_SIZE, copyCells, indexOfName, RowCollector, type Rows } from "../values/mod.ts";
import { fitted } from "./_fitting.ts";
import { writeRowFrames } from "./_frames.ts";
import { checkAgainstSpec, chosenColumns, layoutOf, type Sourced } from "./_import_layout.ts";
import { Importer } from "./_importer.ts";
import { inSegments, parseSegments, SEGMENT_ATTRIBUTE } from "./_key_hash.ts";
import { chooseModule, type ChosenModule, moduleFiles } from "./_module_request.ts";
import { type Layout, type NewSpec, newSpec, specTextOf, writeSpecs } from "./_new_spec.ts";
import { type ImportPlan, LONGEST_TAG } from "./_protocol.ts";
import { findTable, importColumns, type TableColumn, type TableSchema } from "./_schema.ts";
import { parseSpec } from "./_spec_file.ts";
import {
  absentSpec,
  chooseServers,
  type Location,
  resolveTarget,
  type ServerChoice,
  SPEC_ATTRIBUTE,
  type Target,
} from "./_target.ts";

export const IMPORT_ATTRIBUTES: readonly Entry[] = [
  SPEC_ATTRIBUTE,
  {
    syntax: "key=Column",
    help: "Write the spec file if there is none, with this key. Join several columns with +.",
  },
  { syntax: "time=Column", help: "With key=, the table's tkey: a number of seconds since 1970." },
  {
    syntax: "durable",
    help:
      "With key=, write @Durable into the new spec file, so that the data outlasts its servers.",
  },
  {
    syntax: "once=Tag",
    help:
      "On each server, count the import whole or not at all, and skip it if the table has this tag.",
  },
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

/** A tag, such as a file's name, may hold commas. */
function importAttributes(list: readonly string[]): Attributes {
  const known = IMPORT_ATTRIBUTES.map(({ syntax }) => attributeName(syntax));
  const joined: string[] = [];
  for (const text of list) {
    const isInTag = attributeName(joined.at(-1) ?? "") === "once" &&
      !known.includes(attributeName(text));
    joined.push(isInTag ? `${joined.pop()},${text}` : text);
  }
  return new Attributes(joined, IMPORT_ATTRIBUTES);
}

function tagOf(attributes: Attributes): string | undefined {
  const tag = attributes.text("once");
  if (tag === undefined || (tag !== "" && tag.length <= LONGEST_TAG)) return tag;
  throw usageError(`once= takes a tag of 1 to ${LONGEST_TAG} characters, such as the file's name`);
}

function valueFor(
  column: TableColumn,
  table: TableSchema,
  scope: RowScope,
  hasDefaults: boolean,
  chosen: readonly Sourced[] = [],
): Node {
  const name = chosen[indexOfName(chosen, column.name)]?.sourceName ?? column.name;
  const takesDefault = hasDefaults && column.keyPart === undefined;
  const source = takesDefault ? scope.find(name) : scope.findOrDerive(name);
  if (source !== undefined) {
    const isTypedByUser = scope.find(name) === source && !scope.detected.has(source);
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

/** A target without a spec file. Its definitions follow from the columns that reach the rule. */
type NewTarget = Location & ServerChoice;

interface Import {
  readonly target: Target | NewTarget;
  readonly module?: ChosenModule;
}

/** Whether the import that has loaded `resource` is to write its spec file. */
export function lacksSpec(resource: unknown): boolean {
  return !("schema" in (resource as Import).target);
}

async function findTarget(
  { args, attributes: list, details = [] }: RuleClause,
): Promise<Target | NewTarget> {
  const attributes = importAttributes(list);
  if (attributes.has("time") && !attributes.has("key")) {
    throw usageError("time= goes with key=, as in -imp,key=ip,time=ts");
  }
  const location = attributes.has("key") ? absentSpec(args[0], attributes) : undefined;
  if (location === undefined) return await resolveTarget(args[0], attributes, details);
  return { ...location, ...await chooseServers(location, { servers: [] }, details) };
}

function define(target: NewTarget, details: readonly Clause[], layout: Layout): [Target, NewSpec] {
  const servers = named(details, "-server").flatMap(({ args }) => args);
  const spec = newSpec(target.specPath, target.table!, servers, layout);
  const specText = specTextOf([spec]);
  const { schema, isDurable } = parseSpec(specText);
  return [{ ...target, specText, schema, isDurable }, spec];
}

/**
 * Writes the spec files that these imports lack, and returns whether there were any. The imports must
 * then be loaded and bound again, since a file holds the tables of them all, or those of another
 * process that came first.
 */
export function writeNewSpecs(deliveries: readonly Delivery[]): boolean {
  const specs = deliveries.flatMap((delivery) =>
    delivery instanceof Importer ? delivery.newSpec ?? [] : []
  );
  writeSpecs(specs);
  return specs.length > 0;
}

export const IMPORT_RULE: Rule<Import> = {
  syntax: "-imp[,Attributes] Db[:Table]",
  help:
    "Import each row that reaches this point into Udb, matching columns by name. Without a table, only its key.",
  details: ["-server", "-local", "-mod"],
  moreDetails: ({ attributes }) => attributes.map(attributeName).includes("key") ? ["-c"] : [],
  isOutput: true,
  reads: ({ details = [] }) => moduleFiles(details),
  load: async (clause) => ({
    target: await findTarget(clause),
    module: chooseModule(clause.details ?? []),
  }),
  bind({ attributes: list, details = [] }, builder, { target: found, module }) {
    const attributes = importAttributes(list);
    const isDurable = attributes.has("durable");
    const chosen = chosenColumns(details, builder.scope);
    const [target, spec] = "schema" in found
      ? [found]
      : define(found, details, { ...layoutOf(attributes, builder.scope, chosen), isDurable });
    if (isDurable && !target.isDurable) {
      throw usageError(
        `${target.specPath} lacks @Durable; add it there, and run "aq_udb -alt ${target.database}"`,
      );
    }
    if (attributes.has("key")) checkAgainstSpec(target, attributes, chosen);
    const table = findTable(target.schema, target.table ?? ".");
    const keyFilter = ["seg", "nobnk", "nonew", "noold"].find((name) => attributes.has(name));
    if (table.kind === "var" && keyFilter !== undefined) {
      throw usageError(`${keyFilter} is about keys, and Var has none`);
    }
    const columns = importColumns(table);
    const values = columns.map((column) =>
      valueFor(column, table, builder.scope, attributes.has("ddef"), chosen)
    );

    const plan = { table: table.name, only: admittedKeys(attributes), tag: tagOf(attributes) };
    const importer = new Importer(target, plan, module, spec);
    if (builder.deliveries.some((other) => importer.repeatsTagOf(other))) {
      throw usageError(`an earlier -imp gives ${table.name} the same tag; give each its own`);
    }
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
