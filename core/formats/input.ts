import { derive, type PlacedDerivation } from "../derived/mod.ts";
import { checkInput } from "../io/mod.ts";
import { Exit, ToolError, warn } from "../messages/mod.ts";
import { type Column, indexOfName, isInteger } from "../values/mod.ts";
import type { DetectedInputs } from "./_detect/inputs.ts";
import { columnsOf, type Field } from "./fields.ts";
import { INPUT_FORMATS } from "./_input_formats.ts";
import type { SourcePlan } from "./_input_plan.ts";
import { RecordReader } from "./_reader.ts";
import { openStream, type Stream } from "./_stream.ts";

/** Adds the columns that `all` lacks, matching by name. */
function addColumns(all: Column[], more: readonly Column[], place: string): void {
  const earlier = [...all];
  for (const column of more) {
    const known = earlier[indexOfName(earlier, column.name)];
    if (known === undefined) all.push(column);
    else if (known.type !== column.type) throw typeClash(place, known, column, Exit.usage);
    else if (column.isNullable) all[earlier.indexOf(known)] = { ...known, isNullable: true };
  }
}

function typeClash(place: string, known: Column, found: Column, exitCode: number): ToolError {
  return new ToolError(
    exitCode,
    `${place}: column ${found.name} is ${found.type} here, but ${known.type} before`,
  );
}

/** The fields of a format that converts, with the types of the run's columns. */
function fitted({ name, options, fields }: Stream, columns: readonly Column[]): Field[] {
  const byName = new Map(columns.map((column) => [column.name.toLowerCase(), column]));
  return fields.map((field) => {
    if (field.name === undefined) return field;
    const column = byName.get(field.name.toLowerCase());
    if (column === undefined) {
      if (options.messageLimit > 0) {
        warn(`${name}: warning: column ${field.name} is not in the first input, and is left out`);
      }
      return { type: field.type };
    }
    const { type, isNullable = false } = column;
    if (type === field.type && isNullable === (field.isNullable ?? false)) return field;
    const isWidened = type === "F" && isInteger(field.type!);
    return { ...field, type, isNullable, isWidened, viaText: true };
  });
}

function needsColumns({ detection, fields }: SourcePlan): boolean {
  return detection !== undefined && !detection.asText && fields.length === 0;
}

/** What a command does with its columns, which decides what a late key of JSON means to it. */
export interface Demand {
  /** Whether it prints every column, and so would print a late one. */
  readonly printsAll: boolean;
  /** Checks the command against the columns so far. Its usage error tells of a name that is not there. */
  check(input: Input): unknown;
}

/** What a run needs of its input. */
export type Readable = Pick<Input, "sources" | "paths" | "columns" | "read">;

/** All the sources of a command, read as one sequence of rows with the same columns. */
export class Input {
  private constructor(
    readonly sources: readonly SourcePlan[],
    readonly columns: readonly Column[],
    private first?: Stream,
    private readonly detected?: DetectedInputs,
    /** The last of the columns, which no source has. */
    private readonly derived: readonly PlacedDerivation[] = [],
  ) {}

  /** Settles the columns. That opens the first source only if it must tell them itself. */
  static async prepare(sources: readonly SourcePlan[], demand?: Demand): Promise<Input> {
    const unknown = sources.filter(needsColumns);
    const detected = unknown.length === 0
      ? undefined
      : await (await import("./_detect/inputs.ts")).DetectedInputs.survey(unknown);
    const detectedColumns = (): Column[] =>
      columnsOf(detected?.columns ?? []).map((column) => ({ ...column, isDetected: true }));
    if (demand !== undefined) {
      const check = () => demand.check(new Input(sources, detectedColumns(), undefined, detected));
      await detected?.settleLateKeys(demand.printsAll, check);
    }
    const columns = detectedColumns();
    const first = sources[0].fields.length === 0 && columns.length === 0
      ? await openStream(await detected?.plan(sources[0], []) ?? sources[0])
      : undefined;
    columns.push(...columnsOf(first?.fields ?? []));
    const specs = new Map(sources.map(({ fields, path }) => [fields, path]));
    for (const [fields, path] of specs) addColumns(columns, columnsOf(fields), path);
    return new Input(sources, columns, first, detected);
  }

  /** The other way to take a detected column, where it could be text or numbers. */
  alternativeOf(column: number): Field | undefined {
    return (this.first?.fields ?? this.detected?.columns)?.[column]?.alternative;
  }

  /** The same input, not yet read, with these columns taken in their other way. */
  withAlternatives(changed: readonly number[]): Input {
    const columns = this.columns.map((column, index) => {
      if (!changed.includes(index)) return column;
      const { type, isNullable } = this.alternativeOf(index)!;
      return { ...column, type: type!, isNullable };
    });
    return new Input(this.sources, columns, this.first, this.detected);
  }

  /** The same input, with text for the columns that have words such as NA among their numbers. */
  withMarkersAsText(): Input {
    return this.withAlternatives(
      [...this.columns.keys()].filter((column) => this.alternativeOf(column)?.type === "S"),
    );
  }

  /** An input to use in place of this one, with the derived columns among `names` after its own. */
  deriving(names: readonly string[]): Input {
    const columns = [...this.columns];
    const derived = [...this.derived];
    for (const name of names) {
      const derivation = indexOfName(columns, name) < 0 && derive(name, this.ownColumns);
      if (!derivation) continue;
      const source = columns[derivation.sources[0]];
      derived.push({ ...derivation, place: columns.length, sourceType: source.type });
      const isAlias = derivation.recipes.length === 0;
      columns.push({ ...isAlias ? source : {}, name: derivation.name, type: derivation.type });
    }
    return new Input(this.sources, columns, this.first, this.detected, derived);
  }

  /** The columns that are not derived. */
  get ownColumns(): readonly Column[] {
    return this.columns.slice(0, this.columns.length - this.derived.length);
  }

  /** The files among the sources. */
  get paths(): string[] {
    return this.sources.filter(({ open }) => open === undefined).map(({ path }) => path);
  }

  /** Checks that every file is there. */
  check(): void {
    for (const path of this.paths) checkInput(path);
  }

  /** Opens one source. Columns that are not `used` are left empty, unless their text must be checked. */
  async read(index: number, used?: ReadonlySet<number>, hasThreads = false): Promise<RecordReader> {
    const source = this.sources[index];
    const stream = (index === 0 ? this.first : undefined) ??
      await openStream(
        needsColumns(source) ? await this.detected!.plan(source, this.ownColumns) : source,
        hasThreads,
      );
    const { name, options } = stream;
    const format = INPUT_FORMATS[options.format];
    const converts = !format.text && format.converts;
    const fields = converts ? fitted(stream, this.ownColumns) : stream.fields;
    if (converts && source.fields.length === 0 && this.sources.length > 1) {
      const { warnOfMissing } = await import("./_detect/source.ts");
      warnOfMissing(source, this.ownColumns, stream.fields);
    }
    if (index === 0) this.first = undefined;
    const derived = this.derived.filter(({ place }) => used?.has(place) !== false);
    if (used !== undefined) used = new Set([...used, ...derived.flatMap(({ sources }) => sources)]);
    const { ownColumns } = this;
    const taken = new Set<number>();
    const targets = fields.map((field) => {
      if (field.name === undefined) return -1;
      const wanted = field.name.toLowerCase();
      const column = ownColumns.findIndex(({ name }, at) =>
        !taken.has(at) && name.toLowerCase() === wanted
      );
      if (column < 0) {
        throw new ToolError(
          Exit.inputProcessing,
          `${name}: column ${field.name} is not in the first input`,
        );
      }
      taken.add(column);
      if (field.type !== this.columns[column].type) {
        throw typeClash(name, this.columns[column], field as Column, Exit.inputProcessing);
      }
      const mayBeSkipped = field.type === "S" || !format.text;
      return mayBeSkipped && used?.has(column) === false ? -1 : column;
    });
    return RecordReader.start(stream, {
      name,
      options,
      fields,
      targets,
      width: this.columns.length,
      derived,
      unread: targets.filter((column) => column >= 0 && used?.has(column) === false),
      absent: ownColumns.flatMap(({ isNullable }, at) => isNullable && !taken.has(at) ? at : []),
    });
  }
}
