/** The conclusions that all reports draw from a profile: each column's name, type and range. */
import type { Field } from "../formats/fields.ts";
import { columnNames, Kind, KIND_COUNT, KINDS_HELD, typeOfKinds } from "../formats/mod.ts";
import { type ColumnType, isNumeric } from "../values/mod.ts";
import { distinctCount } from "./_distinct.ts";
import { MIXED, ONE_COLUMN, type Profile } from "./_profile.ts";
import { type ColumnStatistics, firstSamples, PADDED, type Sample } from "./_statistics.ts";
import { valueOf } from "./_value_key.ts";

export interface Range {
  readonly least: number | bigint;
  readonly most: number | bigint;
}

/** The cells of some kinds, taken together. */
export interface Group {
  readonly count: number;
  readonly range?: Range;
  readonly samples: readonly Sample[];
}

export interface ColumnSummary extends ColumnStatistics {
  /** Its position, from 0. */
  readonly index: number;
  readonly title: string;
  /** How aq_pp would read it. */
  readonly field: Field & { readonly name: string; readonly type: ColumnType };
  /** The cells that its type holds, less the blanks. */
  readonly values: Group;
  /** The cells that its type does not hold. */
  readonly misfits: number;
  readonly blanks: number;
  readonly unique: number;
}

export interface Summary {
  readonly profile: Profile;
  readonly format: string;
  readonly rows: number;
  /** The share of a column's cells, from 0 to 1, that its type may leave out. */
  readonly tolerance: number;
  readonly columns: readonly ColumnSummary[];
}

const ALL_BUT_BLANK = Object.values(Kind).filter((kind) => kind !== Kind.blank);

export function kindsHeld(type: ColumnType): readonly Kind[] {
  return type === "S" ? ALL_BUT_BLANK : KINDS_HELD[type];
}

export function groupOf({ tallies }: ColumnStatistics, kinds: readonly Kind[]): Group {
  const ends = kinds.flatMap((kind) => {
    const { lowestKey, highestKey } = tallies[kind];
    return lowestKey > highestKey ? [] : [valueOf(kind, lowestKey), valueOf(kind, highestKey)];
  }).sort((first, second) => first < second ? -1 : Number(first > second));
  return {
    count: kinds.reduce<number>((sum, kind) => sum + tallies[kind].count, 0),
    range: ends.length === 0 ? undefined : { least: ends[0], most: ends.at(-1)! },
    samples: firstSamples(kinds.flatMap((kind) => tallies[kind].samples)),
  };
}

export function summarize(profile: Profile, tolerance = 0): Summary {
  const { statistics, reading: { titles, fields, otherFields } } = profile;
  const names = columnNames(statistics.columns.map((_, index) => titles[index] ?? ""));
  // Separators at the ends of lines make fields that have neither a title nor a value.
  const last = statistics.columns.findLastIndex((column, index) =>
    index < titles.length || (column && column.tallies[Kind.blank].count < column.lengths.count)
  );
  const columns = statistics.columns.slice(0, last + 1).flatMap(
    (column, index): ColumnSummary[] => {
      if (column === undefined) return [];
      const counts = column.tallies.slice(0, KIND_COUNT).map(({ count }) => count);
      const given = fields[index] ?? otherFields;
      const known = profile.format === MIXED ? undefined : given.type;
      const type = known ?? typeOfKinds(counts, { tolerance });
      // In a string column, trm would give a meaning to quotes that follow a space.
      const trim = given.trim || (type !== "S" && column.tallies[PADDED].samples.length > 0);
      const notation = isNumeric(type) ? {} : { decimal: undefined, grouping: undefined };
      const values = groupOf(column, kindsHeld(type));
      const blanks = counts[Kind.blank];
      return [{
        ...column,
        index,
        title: titles[index] ?? "",
        field: { ...given, ...notation, name: names[index], type, trim },
        values,
        misfits: known === undefined ? column.lengths.count - blanks - values.count : 0,
        blanks,
        unique: distinctCount(column.distinct, index, column.lengths.count),
      }];
    },
  );
  const { format = ONE_COLUMN } = profile;
  return { profile, format, rows: statistics.lengths.count, tolerance, columns };
}

export function ipv4Text(address: number): string {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff).join(".");
}
