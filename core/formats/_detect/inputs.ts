/** Settles the columns of several inputs that have no `-d`. */
import { type Column, indexOfName } from "../../values/mod.ts";
import { retryWith } from "../_advice/retry.ts";
import { columnsOf, type Field } from "../fields.ts";
import type { InputOptions } from "../_format.ts";
import type { SourcePlan } from "../_input_plan.ts";
import { detectedType, type Survey } from "./column_types.ts";
import type { Dialect } from "./dialect.ts";
import {
  type Detected,
  inspect,
  isRegularFile,
  refusal,
  reportDoubts,
  typedAs,
  warnOfMissing,
} from "./source.ts";

/** How many files are sampled before the columns of a run are settled. */
const MOST_SURVEYED_FILES = 16;

/** Up to `count` of the items, evenly spread, with the last among them. */
function spread<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  return Array.from(
    { length: count },
    (_, at) => items[Math.ceil(items.length * (at + 1) / count) - 1],
  );
}

/** The inputs of one run that have no `-d`. They share their columns, matched by title. */
export class DetectedInputs {
  private constructor(
    readonly columns: readonly (Column & Field)[],
    private readonly first: Detected | undefined,
    /** The inputs that had to be opened to find the first with any columns. */
    private readonly opened: Map<SourcePlan, Detected>,
    private readonly isSingle: boolean,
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
    const columns = [...groups.values()].map((group) => ({
      name: group[0].field.name!,
      key: group[0].field.key,
      type: detectedType(group[0].kinds.map((_, kind) => sumOf(group, kind))),
    }));
    return new DetectedInputs(columns, first, opened, plans.length === 1);
  }

  /** Opens one of the inputs, and gives its fields the types of the run's `columns`. */
  async plan(given: SourcePlan, columns: readonly Column[]): Promise<SourcePlan> {
    const known = this.opened.get(given);
    this.opened.delete(given);
    const detected = known ??
      aligned(await inspect(given, this.first!.dialect), this.first!.dialect);
    if (known === undefined) reportDoubts(detected);
    const { plan, dialect } = detected;
    if (dialect.kind === "empty") return { ...plan, fields: this.columns };
    if (this.isSingle || dialect.isTyped) return plan;
    const fields = plan.fields.map((field) =>
      typedAs(field, columns[indexOfName(columns, field.name!)]?.type ?? field.type!)
    );
    const own = columnsOf(fields);
    const otherColumns = this.columns.filter(({ name }) => indexOfName(own, name) < 0);
    const isKeyed = dialect.kind === "json" ||
      ["logfmt", "ltsv", "cri json"].includes(dialect.log?.syntax ?? "");
    const detectedBy = dialect.hasTitle ? "by title" : "by position";
    const options: InputOptions = { ...plan.options, detected: detectedBy, otherColumns };
    const added = own.find(({ name }) => indexOfName(columns, name) < 0);
    if (added !== undefined) {
      const advice = retryWith(options, fields);
      throw refusal(plan, `column ${added.name} is not in the files that were sampled; ${advice}`);
    }
    // A key that this file's sample lacks may still turn up in it.
    if (isKeyed) return { ...plan, options, fields: [...fields, ...otherColumns] };
    warnOfMissing(plan, this.columns, fields);
    return { ...plan, options, fields };
  }
}

function sumOf(surveys: readonly Survey[], kind: number): number {
  return surveys.reduce((sum, { kinds }) => sum + kinds[kind], 0);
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
