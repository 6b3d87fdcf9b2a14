/** The flags, checked and turned into a plan. */
import { encodingName } from "../../core/io/mod.ts";
import { causeOf, ToolError, usageError, warn } from "../../core/messages/mod.ts";
import {
  type FileOptions,
  loadEncoders,
  MOST_COLUMNS,
  plainEncodingName,
  UTF8_ENCODER,
} from "../../core/sql/mod.ts";
import { parseBoolean } from "./defaults.ts";
import { FlagExit } from "./exit.ts";
import { type Choices, type FlagName, FLAGS } from "./flags.ts";
import type { OutputPlan } from "./output.ts";
import { parseFormats } from "./value_format.ts";

export interface Plan {
  readonly queries: readonly string[];
  readonly input: FileOptions;
  readonly output: OutputPlan;
  readonly mostAttached: number;
}

const SHORTEST_FIELD_LIMIT = 3;
const LONGEST_FIELD_LIMIT = 2 ** 30;
const MOST_ATTACHED = 10;
const UTF8_NAMES = ["utf8", "utf8sig", "ascii", "usascii", "none"];
/** Python's names that `TextDecoder` has no spelling of. */
const DECODER_NAMES = new Map([
  ["macroman", "macintosh"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
]);

function spelling(name: FlagName): string {
  return FLAGS[name].syntax.split(/[,=]/)[0];
}

function oneOf<Word extends string>(
  choices: Choices,
  name: FlagName,
  words: readonly Word[],
  exitCode: number,
): Word {
  const word = words.find((word) => word === choices[name]);
  if (word !== undefined) return word;
  throw new ToolError(
    exitCode,
    `${spelling(name)} is one of ${words.join(", ")}, not "${choices[name]}"`,
  );
}

function countOf(
  choices: Choices,
  name: FlagName,
  [least, most]: readonly number[],
  exitCode: number,
): number {
  const count = Number(choices[name]);
  if (Number.isInteger(count) && count >= least && count <= most) return count;
  const range = most === Infinity ? `${least} or more` : `from ${least} to ${most}`;
  throw new ToolError(
    exitCode,
    `${spelling(name)} is a whole number, ${range}, not "${choices[name]}"`,
  );
}

/** The flag for bars outranks that for tabs, and both outrank the one that takes a value. */
function delimiterOf(choices: Choices, [given, tabs, bars]: readonly FlagName[]): string | null {
  let delimiter = choices[given] as string | null;
  for (const [name, character] of [[tabs, "\t"], [bars, "|"]] as const) {
    if (!choices[name]) continue;
    if (delimiter !== null && delimiter !== character) {
      warn(`warning: ${spelling(name)} overrides the delimiter ${JSON.stringify(delimiter)}`);
    }
    delimiter = character;
  }
  return delimiter;
}

/** The reader's name for an encoding, or nothing for UTF-8. */
function decoderName(label: string, exitCode: number): string | undefined {
  const plain = plainEncodingName(label);
  if (UTF8_NAMES.includes(plain)) return undefined;
  const dashed = label.replaceAll("_", "-");
  const joinedEnding = dashed.replace(/-([bl]e)$/i, "$1");
  for (const name of [label, dashed, joinedEnding, DECODER_NAMES.get(plain) ?? plain]) {
    try {
      return encodingName(name);
    } catch {
      // The next spelling may be known.
    }
  }
  throw new ToolError(
    exitCode,
    `unknown encoding "${label}"; try utf-16, windows-1252 or shift_jis`,
  );
}

function planInput(choices: Choices): FileOptions {
  const delimiter = delimiterOf(choices, ["delimiter", "tab_delimited", "pipe_delimited"]) ?? " ";
  if ([...delimiter].length !== 1 || /[\r\n]/.test(delimiter)) {
    throw new ToolError(
      FlagExit.delimiter,
      "the delimiter must be one character, and no line end; for a tab, use -t",
    );
  }
  const fieldLimit = countOf(
    choices,
    "max_column_length_limit",
    [SHORTEST_FIELD_LIMIT, Infinity],
    FlagExit.fieldLimit,
  );
  return {
    delimiter,
    hasTitles: choices.skip_header === true,
    mode: oneOf(choices, "mode", ["relaxed", "strict", "fluffy"], FlagExit.mode),
    columnCount: choices.column_count === null
      ? undefined
      : countOf(choices, "column_count", [1, MOST_COLUMNS], FlagExit.columnCount),
    asText: choices.disable_column_type_detection === true,
    quoted:
      oneOf(choices, "input_quoting_mode", ["all", "minimal", "none"], FlagExit.inputQuoting) !==
        "none",
    skipsSpaces: !choices.keep_leading_whitespace_in_values,
    // Despite their names, these two are true until their flags are given.
    doublesQuotes: choices.disable_double_double_quoting === true,
    escapes: choices.disable_escaped_double_quoting === true,
    longestField: Math.min(fieldLimit, LONGEST_FIELD_LIMIT),
    encoding: decoderName(String(choices.encoding), FlagExit.inputEncoding),
    checksUtf8: choices.encoding !== "none",
    isJson: choices.json_input === true,
    cache: {
      mode: oneOf(choices, "caching_mode", ["none", "read", "readwrite"], FlagExit.cachingMode),
      replaces: parseBoolean(String(choices.overwrite_qsql)) ?? false,
    },
  };
}

async function planOutput(choices: Choices, inputDelimiter: string): Promise<OutputPlan> {
  const encoding = String(choices.output_encoding);
  const isUtf8 = ["none", "utf8"].includes(plainEncodingName(encoding));
  const encoder = isUtf8 ? UTF8_ENCODER : (await loadEncoders())(encoding);
  if (encoder === undefined) {
    throw new ToolError(
      FlagExit.outputEncoding,
      `-E: unknown encoding "${encoding}"; try utf-16 or windows-1252`,
    );
  }
  const clash = (["beautify", "formatting"] as const).find((name) =>
    choices[name] && choices.json_output
  );
  if (clash !== undefined) {
    throw usageError(`--json-output and ${spelling(clash)} exclude each other`);
  }
  return {
    delimiter:
      delimiterOf(choices, ["output_delimiter", "tab_delimited_output", "pipe_delimited_output"]) ||
      inputDelimiter,
    quoting: oneOf(
      choices,
      "output_quoting_mode",
      ["minimal", "all", "nonnumeric", "none"],
      FlagExit.outputQuoting,
    ),
    hasTitles: choices.output_header === true,
    isAligned: choices.beautify === true,
    isJson: choices.json_output === true,
    formats: parseFormats(String(choices.formatting ?? "")),
    encoding,
    encoder,
  };
}

function readQuery(path: string, encoding = "utf-8"): string {
  let content: Uint8Array;
  try {
    content = Deno.readFileSync(path);
  } catch (error) {
    throw new ToolError(FlagExit.query, `cannot read the query from ${path}: ${causeOf(error)}`);
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(content);
  } catch {
    throw new ToolError(
      FlagExit.encodingFailed,
      `${path} is not valid ${encoding}; name its encoding with -Q`,
    );
  }
}

function queriesOf(choices: Choices, words: readonly string[]): readonly string[] {
  const path = choices.query_filename as string | null;
  const refuse = (problem: string) => new ToolError(FlagExit.query, problem);
  if (path !== null && words.length > 0) throw refuse("give either a query or -q, not both");
  if (path === null && words.length === 0) {
    throw refuse('give a query, as in q "select * from File"; "q -h" says more');
  }
  if (/^(select|with)$/i.test(words[0] ?? "") || /^\S+\.\w+$/.test(words[0] ?? "")) {
    throw refuse(
      `${words[0]} is no query; give it whole and in quotes, as in q "select * from File"`,
    );
  }
  const encoding = decoderName(String(choices.query_encoding), FlagExit.encodingFailed);
  const queries = path === null ? words : [readQuery(path, encoding)];
  const empty = queries.findIndex((query) => query.trim() === "");
  if (empty >= 0) throw refuse(`query ${empty + 1} is empty`);
  return queries;
}

export async function planOf(choices: Choices, words: readonly string[]): Promise<Plan> {
  const queries = queriesOf(choices, words);
  const input = planInput(choices);
  const attached = countOf(
    choices,
    "max_attached_sqlite_databases",
    [1, Infinity],
    FlagExit.attachedCount,
  );
  // The engine needs one of them for itself.
  const mostAttached = Math.min(attached, MOST_ATTACHED) - 1;
  return { queries, input, output: await planOutput(choices, input.delimiter), mostAttached };
}
