/** Settles the columns of several inputs that have no `-d`. */
import { derive, DERIVED_NAMES } from "../../derived/mod.ts";
import { inputName } from "../../io/mod.ts";
import { ToolError, warnOnce } from "../../messages/mod.ts";
import { type Column, indexOfName, isNumeric, sameName } from "../../values/mod.ts";
import { retryWith } from "../_advice/retry.ts";
import { columnsOf, type Field } from "../fields.ts";
import type { InputOptions } from "../_format.ts";
import type { SourcePlan } from "../_input_plan.ts";
import { detectedType, type Survey } from "./column_types.ts";
import { type Dialect, hasJsonKeys } from "./dialect.ts";
import { findLateField, holdInput } from "./late_keys.ts";
import {
  type Detected,
  detectedAs,
  inspect,
  isRegularFile,
  refusal,
  reportDoubts,
  warnOfMissing,
} from "./source.ts";

/** How many files are sampled before the columns of a run are settled. */
const MOST_SURVEYED_FILES = 16;
/** The logs whose records name their own fields, other than in JSON. */
const KEYED_LOGS = ["logfmt", "ltsv"];

/** Up to `count` of the items, evenly spread, with the last among them. */
function spread<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  return Array.from(
    { length: count },
    (_, at) => items[Math.ceil(items.length * (at + 1) / count) - 1],
  );
}

export interface DetectedColumn extends Column, Pick<Field, "key"> {
  /** The other way to take it, where it could be text or numbers. */
  readonly alternative?: Field;
}

function typeOf(counts: readonly (readonly number[])[]): Column["type"] {
  return detectedType(counts[0].map((_, kind) => counts.reduce((sum, own) => sum + own[kind], 0)));
}

/** The column that these fields of several files make. */
function columnOf(surveys: readonly Survey[], dialect: Dialect): DetectedColumn {
  const { name, key } = surveys[0].field;
  const type = typeOf(surveys.map(({ kinds }) => kinds));
  const { isNullable } = detectedAs({ name }, type, dialect.log !== undefined);
  const column = { name: name!, key, type, isNullable };
  if (isNumeric(type) && surveys.some(({ hasMarkers }) => hasMarkers)) {
    return { ...column, alternative: { type: "S" } };
  }
  const numberType = typeOf(surveys.map(({ asNumbers, kinds }) => asNumbers?.kinds ?? kinds));
  if (type !== "S" || !isNumeric(numberType)) return column;
  const notation = surveys.find(({ asNumbers }) => asNumbers)?.asNumbers?.notation;
  return {
    ...column,
    alternative: detectedAs({ name, ...notation }, numberType, dialect.log !== undefined),
  };
}

/** The inputs of one run that have no `-d`. They share their columns, matched by title. */
export class DetectedInputs {
  /** Whether a key of JSON that no column takes is passed over. */
  private ignoresLateKeys = false;
  /** The columns for keys that the command names and the samples lack. */
  private readonly late: (Column & Field)[] = [];
  /** For each opened input, a plan that reads it again. */
  private readonly searched = new Map<SourcePlan, SourcePlan>();

  private constructor(
    readonly columns: DetectedColumn[],
    private readonly first: Detected | undefined,
    /** The inputs that had to be opened to find the first with any columns. */
    private readonly opened: Map<SourcePlan, Detected>,
    private readonly plans: readonly SourcePlan[],
  ) {}

  static async survey(plans: readonly SourcePlan[]): Promise<DetectedInputs> {
    const opened = new Map<SourcePlan, Detected>();
    let first: Detected | undefined;
    for (const plan of plans) {
      const detected = await inspect(plan);
      opened.set(plan, detected);
      if (detected.dialect.kind === "empty") continue;
      first = detected;
      reportDoubts(first);
      break;
    }
    if (first === undefined) {
      throw refusal(plans[0], "it is empty, so it names no columns; give -d");
    }
    const surveys = [...first.surveys ?? []];
    const others = plans.slice(opened.size).filter(isRegularFile);
    for (const plan of first.surveys ? spread(others, MOST_SURVEYED_FILES - 1) : []) {
      // A fault of a later file is reported when its turn comes.
      const other = await inspect(plan, first.dialect).catch(() => undefined);
      if (other === undefined) continue;
      (await other.plan.open!()).close();
      surveys.push(...aligned(other, first.dialect).surveys ?? []);
    }
    const groups = Map.groupBy(surveys, ({ field }) => field.name!.toLowerCase());
    const columns = [...groups.values()].map((group) => columnOf(group, first.dialect));
    return new DetectedInputs(columns, first, opened, plans);
  }

  /** Adds the keys of JSON that a command names, and lets it pass those that it does not print. */
  async settleLateKeys(printsAll: boolean, check: () => unknown): Promise<void> {
    if (!hasJsonKeys(this.first!.dialect)) return;
    this.ignoresLateKeys = !printsAll;
    for (;;) {
      const name = unknownName(check);
      if (name === undefined || indexOfName(this.columns, name) >= 0) return;
      const field = await this.search(name) as (Column & Field) | undefined;
      if (field === undefined) return;
      this.late.push(field);
      this.columns.push({ ...field, isNullable: detectedAs(field, field.type).isNullable });
    }
  }

  private async search(name: string): Promise<Field | undefined> {
    for (const given of this.plans) {
      const plan = await this.searchable(given);
      const field = plan && await findLateField({ ...plan, fields: this.columns }, name);
      if (field !== undefined) return field;
    }
  }

  private async searchable(given: SourcePlan): Promise<SourcePlan | undefined> {
    const opened = this.opened.get(given);
    if (opened === undefined) {
      if (!isRegularFile(given)) return undefined;
      const other = await inspect(given, this.first!.dialect).catch(() => undefined);
      if (other === undefined || hasJsonKeys(other.dialect)) return other?.plan;
      (await other.plan.open!()).close();
      return undefined;
    }
    if (!hasJsonKeys(opened.dialect)) return undefined;
    if (!this.searched.has(given)) {
      const { plan, searched } = await holdInput(opened.plan, isRegularFile(given));
      this.opened.set(given, { ...opened, plan });
      this.searched.set(given, searched);
    }
    return this.searched.get(given);
  }

  /** The plan of a JSON input, with the late keys that are wanted and without those that are not. */
  private withLateKeys(given: SourcePlan, plan: SourcePlan): SourcePlan {
    const own = columnsOf(plan.fields);
    const fields = [...plan.fields, ...this.late.filter(({ name }) => indexOfName(own, name) < 0)];
    if (!this.ignoresLateKeys || given.options.refusesExtra) return { ...plan, fields };
    return {
      ...plan,
      fields: fields.filter(({ name }) => indexOfName(this.columns, name!) >= 0),
      options: { ...plan.options, refusesExtra: false },
    };
  }

  /** Opens one of the inputs, and gives its fields the types of the run's `columns`. */
  async plan(given: SourcePlan, columns: readonly Column[]): Promise<SourcePlan> {
    const known = this.opened.get(given);
    this.opened.delete(given);
    const detected = known ??
      aligned(await inspect(given, this.first!.dialect), this.first!.dialect);
    if (known === undefined) reportDoubts(detected);
    const { dialect } = detected;
    const isJson = hasJsonKeys(dialect);
    const isKeyed = isJson || KEYED_LOGS.includes(dialect.log?.syntax ?? "");
    const plan = isJson ? this.withLateKeys(given, detected.plan) : detected.plan;
    const wanted = this.columns.map(({ name, key }) => ({
      ...columns[indexOfName(columns, name)],
      name,
      key,
    }));
    if (dialect.kind === "empty") return { ...plan, fields: wanted };
    if (dialect.isTyped) return plan;
    const fields = plan.fields.map((field) => {
      const type = columns[indexOfName(columns, field.name!)]?.type ?? field.type!;
      const survey = detected.surveys?.find((survey) => sameName(survey.field.name!, field.name!));
      const notation = isNumeric(type) ? survey?.asNumbers?.notation : undefined;
      return detectedAs({ ...field, ...notation }, type, dialect.log !== undefined);
    });
    if (this.plans.length === 1) return { ...plan, fields };
    const own = columnsOf(fields);
    const otherColumns = wanted.filter(({ name }) => indexOfName(own, name) < 0);
    const detectedBy = dialect.hasTitle ? "by title" : "by position";
    const options: InputOptions = { ...plan.options, detected: detectedBy, otherColumns };
    const added = own.find(({ name }) => indexOfName(columns, name) < 0);
    if (added !== undefined) {
      const advice = retryWith(options, fields);
      throw refusal(plan, `column ${added.name} is not in the files that were sampled; ${advice}`);
    }
    warnOfOtherSources(plan, this.columns, own);
    // A key that this file's sample lacks may still turn up in it.
    if (isKeyed) return { ...plan, options, fields: [...fields, ...otherColumns] };
    warnOfMissing(plan, this.columns, fields);
    return { ...plan, options, fields };
  }
}

/** A derived column has the same sources in all files, and so is empty in one that has it elsewhere. */
function warnOfOtherSources(
  { path }: SourcePlan,
  all: readonly Column[],
  own: readonly Column[],
): void {
  const lost = DERIVED_NAMES.filter((name) => {
    const sources = indexOfName(all, name) >= 0
      ? [name]
      : derive(name, all)?.sources.map((place) => all[place].name);
    const hasIt = indexOfName(own, name) >= 0 || derive(name, own) !== undefined;
    return hasIt && sources?.some((source) => indexOfName(own, source) < 0);
  });
  if (lost.length === 0) return;
  warnOnce(
    `${inputName(path)}: warning: its ${lost.join(", ")} will be empty, as the other files have ` +
      "theirs under other names; read logs of different formats in separate commands",
    "other sources",
  );
}

/** The first name that a command uses and the columns lack. Any other fault is left to the run. */
function unknownName(check: () => unknown): string | undefined {
  try {
    check();
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    return error.message.match(/\bno column "(\w+)"/)?.[1];
  }
}

/** An input without titles takes the names of the first, if it has as many fields. */
function aligned(detected: Detected, first: Dialect): Detected {
  const { plan, dialect, surveys } = detected;
  const isNameless = dialect.titles.every((title) => title === "");
  if (!isNameless || dialect.fields.length !== first.fields.length) return detected;
  const renamed = (field: Field, index: number) => ({ ...field, name: first.fields[index].name });
  return {
    dialect,
    plan: { ...plan, fields: plan.fields.map(renamed) },
    surveys: surveys?.map((survey, index) => ({ ...survey, field: renamed(survey.field, index) })),
  };
}
