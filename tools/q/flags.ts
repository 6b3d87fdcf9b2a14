/** q's flags, and how a command line gives them. */
import type { Entry } from "../../core/cli/command.ts";
import { usageError } from "../../core/cli/errors.ts";
import { refusePasted } from "../../core/cli/pasted.ts";
import { nearest, suggestion } from "../../core/cli/suggest.ts";

interface Flag extends Entry {
  /** What holds without it. A flag without a value turns a boolean to the opposite. */
  readonly standard: string | boolean | null;
}

function flag(syntax: string, help: string, standard: Flag["standard"] = false): Flag {
  return { syntax, help, standard };
}

/** By their names in `.qrc`. */
export const FLAGS = {
  skip_header: flag("-H, --skip-header", "The first line has the names of the columns."),
  delimiter: flag(
    "-d, --delimiter=Character",
    "What separates the fields. Default: a space.",
    null,
  ),
  tab_delimited: flag("-t, --tab-delimited", "Fields are separated by tabs."),
  pipe_delimited: flag("-p, --pipe-delimited", "Fields are separated by bars."),
  encoding: flag(
    "-e, --encoding=Name",
    "The encoding of the input. Default: UTF-8; none is UTF-8 unchecked.",
    "UTF-8",
  ),
  gzipped: flag("-z, --gzipped", "Changes nothing, since compression is recognised by content."),
  mode: flag(
    "-m, --mode=Mode",
    "What to do with uneven rows: relaxed (the default), strict or fluffy.",
    "relaxed",
  ),
  column_count: flag(
    "-c, --column-count=Count",
    "The number of columns. Default: the most in 100 rows.",
    null,
  ),
  keep_leading_whitespace_in_values: flag(
    "-k, --keep-leading-whitespace",
    "Keep the spaces before a field.",
  ),
  input_quoting_mode: flag(
    "-w, --input-quoting-mode=Mode",
    "With none, quotes are ordinary characters. With minimal (the default) or all, they are not.",
    "minimal",
  ),
  disable_double_double_quoting: flag(
    "--disable-double-double-quoting",
    'Inside quotes, "" is not one quote.',
    true,
  ),
  disable_escaped_double_quoting: flag(
    "--disable-escaped-double-quoting",
    "A backslash is an ordinary character.",
    true,
  ),
  disable_column_type_detection: flag("--as-text", "Make every column text."),
  max_column_length_limit: flag(
    "-M, --max-column-length-limit=Count",
    "The most characters in a field. Default: 131072.",
    "131072",
  ),
  with_universal_newlines: flag(
    "-U, --with-universal-newlines",
    "Changes nothing, since LF, CRLF and CR always end a line.",
  ),
  json_input: flag("--json-input", "The input is JSON, whatever its name."),
  output_header: flag("-O, --output-header", "Print the names of the columns first."),
  output_delimiter: flag(
    "-D, --output-delimiter=Text",
    "What separates the output's fields. Default: as in the input.",
    null,
  ),
  tab_delimited_output: flag("-T, --tab-delimited-output", "Separate the output's fields by tabs."),
  pipe_delimited_output: flag(
    "-P, --pipe-delimited-output",
    "Separate the output's fields by bars.",
  ),
  beautify: flag("-b, --beautify", "Pad the columns so that they line up."),
  formatting: flag(
    "-f, --formatting=Formats",
    "Formats by column number, as in 1={:>8},3=%.2f.",
    null,
  ),
  output_quoting_mode: flag(
    "-W, --output-quoting-mode=Mode",
    "What to put in quotes: minimal (the default), nonnumeric, all or none.",
    "minimal",
  ),
  output_encoding: flag(
    "-E, --output-encoding=Name",
    "The encoding of the output. Default: UTF-8.",
    "none",
  ),
  json_output: flag("--json-output", "Print each row as a JSON object."),
  query_filename: flag("-q, --query-filename=File", "Read the query from a file.", null),
  query_encoding: flag(
    "-Q, --query-encoding=Name",
    "The encoding of that file. Default: UTF-8.",
    "UTF-8",
  ),
  analyze_only: flag(
    "-A, --analyze-only",
    "Print the columns and types of each table, and no rows.",
  ),
  save_db_to_disk_filename: flag(
    "-S, --save-db-to-disk=File",
    "Save the tables as an SQLite file, and print no rows.",
    null,
  ),
  caching_mode: flag(
    "-C, --caching-mode=Mode",
    "Whether to use File.qsql as a cache: none (the default), read or readwrite.",
    "none",
  ),
  overwrite_qsql: flag(
    "--overwrite-qsql=Boolean",
    "Let -S replace a file, and -C readwrite a cache that does not fit.",
    "False",
  ),
  max_attached_sqlite_databases: flag(
    "--max-attached-sqlite-databases=Count",
    "How many SQLite files may be open at once, up to 10. The tables of further ones are copied.",
    "10",
  ),
  list_user_functions: flag("-L, --list-user-functions", "List the functions that q adds to SQL."),
  dump_defaults: flag("--dump-defaults", "Print what holds without any flag, as a .qrc file."),
  verbose: flag("-V, --verbose", "Report the columns loaded from each table, on stderr."),
  version: flag("-v, --version", "Print the version."),
  help: flag("-h, --help", "Print this help."),
};

export type FlagName = keyof typeof FLAGS;
export type Choices = Record<FlagName, Flag["standard"]>;

export const FLAG_NAMES = Object.keys(FLAGS) as FlagName[];

const BY_SPELLING = new Map(
  FLAG_NAMES.flatMap((name) =>
    FLAGS[name].syntax.split("=")[0].split(", ").map((spelling) => [spelling, name])
  ),
);

export function isSwitch(name: FlagName): boolean {
  return typeof FLAGS[name].standard === "boolean";
}

/**
 * A long flag may be cut short, as far as it stays the only one that starts so. `word` is the whole
 * argument, which may be a long option that was given one dash.
 */
function findFlag(spelling: string, word = spelling): FlagName {
  const all = [...BY_SPELLING.keys()];
  const fitting = BY_SPELLING.has(spelling)
    ? [spelling]
    : all.filter((other) => other.startsWith(spelling));
  if (fitting.length === 1) return BY_SPELLING.get(fitting[0])!;
  if (fitting.length > 1) throw usageError(`${spelling} may be ${fitting.join(" or ")}`);
  const isLong = word !== spelling && word.length > 3 && nearest(`-${word}`, all) !== undefined;
  const hint = suggestion(isLong ? `-${word}` : spelling, all);
  throw usageError(`no option ${isLong ? word : spelling}${hint || '; "q -h" lists the options'}`);
}

/** Flags may be joined, as in -Hd, and may come between the queries. */
export function parseFlags(
  args: readonly string[],
  defaults: Choices,
): { choices: Choices; queries: string[] } {
  const choices = { ...defaults };
  const queries: string[] = [];
  const rest = [...args];
  const set = (spelling: string, attached?: string) => {
    const name = findFlag(spelling);
    if (isSwitch(name) && attached !== undefined) throw usageError(`${spelling} takes no value`);
    const value = isSwitch(name) ? !FLAGS[name].standard : attached ?? rest.shift();
    if (value === undefined) throw usageError(`${spelling} needs a value`);
    choices[name] = typeof value === "string" && value.length > 1
      ? refusePasted(value, true)
      : value;
  };
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, long, value] = word.match(/^(--[^=]+)(?:=(.*))?$/s) ?? [];
    if (word === "--") {
      queries.push(...rest.splice(0));
    } else if (long !== undefined) {
      set(long, value);
    } else if (/^-./s.test(word)) {
      let at = 1;
      while (at < word.length && isSwitch(findFlag(`-${word[at]}`, word))) set(`-${word[at++]}`);
      if (at < word.length) set(`-${word[at]}`, word.slice(at + 1) || undefined);
    } else {
      queries.push(refusePasted(word));
    }
  }
  return { choices, queries };
}
