/** What the name of an output says about its format, where no attribute gives one. */
import { compressionFor } from "../io/mod.ts";

interface Naming {
  readonly suffix: string;
  /** The name of an `OutputFormat`. */
  readonly format: string;
  /** Scripts rely on CSV under some names. Those only cost a warning, and do not imply the format. */
  readonly isImplied: boolean;
}

const NAMINGS: readonly Naming[] = [
  { suffix: ".parquet", format: "parquet", isImplied: true },
  { suffix: ".xlsx", format: "xlsx", isImplied: true },
  { suffix: ".html", format: "html", isImplied: false },
  { suffix: ".json", format: "jsn", isImplied: false },
  { suffix: ".jsonl", format: "jsn", isImplied: false },
  { suffix: ".ndjson", format: "jsn", isImplied: false },
];

function namingOf(path: string): Naming | undefined {
  const compressed = compressionFor(path)?.output?.suffix ?? "";
  return NAMINGS.find(({ suffix }) => path.toLowerCase().endsWith(suffix + compressed));
}

/** The format that an output of this name is written in. */
export function impliedFormat(path: string): string | undefined {
  const naming = namingOf(path);
  return naming?.isImplied ? naming.format : undefined;
}

/** The format that the name stands for, where the output is CSV all the same. */
export function suggestedFormat(path: string): string | undefined {
  const naming = namingOf(path);
  return naming?.isImplied === false ? naming.format : undefined;
}
