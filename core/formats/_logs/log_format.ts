/** What a log format has to provide. `log_formats.ts` lists them. */
import type { Field } from "../fields.ts";
import type { Template } from "./template.ts";

/** How the lines of one file are split. It is plain data, since every thread gets a copy. */
export type LogGrammar =
  & {
    /** The value of `log=`. It is absent under `-log_format`. */
    readonly name?: string;
    /** The argument of `-log_format`. */
    readonly formatString?: string;
    /** Whether the fields have separators with which the `div` format reads the sample too. */
    readonly isDivided?: boolean;
  }
  & (
    | { readonly syntax: "templates" | "cri json"; readonly templates: readonly Template[] }
    | {
      readonly syntax: "w3c";
      readonly separator: string;
      /** The titles of the first `#Fields:` line, and whether no later one can differ. */
      readonly titles: readonly string[];
      readonly isUniform: boolean;
    }
    | { readonly syntax: "logfmt" | "ltsv" }
  );

/** How one file is read. Servers are configurable, so it varies within a format. */
export interface LogLayout {
  readonly grammar: LogGrammar;
  /** Every field as a string, with its escapes. */
  readonly fields: readonly Field[];
  /** The columns whose type is detected from their values. The others stay strings. */
  readonly typed: readonly string[];
}

export interface LogSample {
  /** The first few lines. No list here has a blank or a very long line. */
  readonly firstLines: readonly string[];
  readonly lines: readonly string[];
  /** Whether `lines` has every different `#Fields:` line of the input. */
  readonly hasAllDirectives: boolean;
}

export interface LogFormat {
  /** The values of `log=` that select it. */
  readonly names: readonly string[];
  /** What loginf calls it. */
  readonly label: string;
  /** Whether a file that starts with these lines is of this format. */
  readonly recognize: (firstLines: readonly string[]) => boolean;
  /** `name` is the one that the user gave, if any. The sample then need not fit. */
  readonly layout: (sample: LogSample, name?: string) => LogLayout;
}

function countFitting(lines: readonly string[], pattern: RegExp): number {
  return lines.filter((line) => pattern.test(line)).length;
}

export function halfFit(lines: readonly string[], pattern: RegExp): boolean {
  return lines.length > 0 && countFitting(lines, pattern) * 2 >= lines.length;
}
