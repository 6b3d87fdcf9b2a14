/** q's flags, and how a command line gives them. */
import { parseFlags, spellingsOf } from "../../core/cli/flags.ts";
import { type Entry, refusePasted } from "../../core/cli/mod.ts";
import { nearest, suggestion, usageError } from "../../core/messages/mod.ts";

interface Flag extends Entry {
  /** The default. A switch negates it. */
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
  verbose: flag(
    "-V, --verbose",
    "Report on stderr the columns loaded from each table, and what is pushed down.",
  ),
  version: flag("-v, --version", "Print the version."),
  help: flag("-h, --help", "Print this help."),
};

export type FlagName = keyof typeof FLAGS;
export type Choices = Record<FlagName, Flag["standard"]>;

export const FLAG_NAMES = Object.keys(FLAGS) as FlagName[];

export function isSwitch(name: FlagName): boolean {
  return typeof FLAGS[name].standard === "boolean";
}

/** `word` may be a long option that was given one dash. */
function unknown(spelling: string, word: string): string {
  const all = Object.values(FLAGS).flatMap(spellingsOf);
  const isLong = word !== spelling && word.length > 3 && nearest(`-${word}`, all) !== undefined;
  const hint = suggestion(isLong ? `-${word}` : spelling, all);
  return `no option ${isLong ? word : spelling}${hint || '; "q -h" lists the options'}`;
}

export function parseCommandLine(args: readonly string[], defaults: Choices) {
  const choices = { ...defaults };
  const queries = parseFlags(args, {
    flags: FLAG_NAMES.map((name) => ({ ...FLAGS[name], name })),
    isFlag: (word) => /^-./s.test(word),
    take({ name, standard }, spelling, attached, rest) {
      if (isSwitch(name) && attached !== undefined) throw usageError(`${spelling} takes no value`);
      const value = isSwitch(name) ? !standard : attached ?? rest.shift();
      if (value === undefined) throw usageError(`${spelling} needs a value`);
      const isText = typeof value === "string" && value.length > 1;
      choices[name] = isText ? refusePasted(value, true) : value;
    },
    checkOperand: (word) => refusePasted(word),
    ambiguous: (spelling, flags) =>
      `${spelling} may be ${flags.map((flag) => spellingsOf(flag).at(-1)).join(" or ")}`,
    unknown,
  });
  return { choices, queries };
}
