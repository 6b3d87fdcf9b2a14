/** The options `-f` and `-d`, as the help shows them and the parser reads them. */
import { type Entry, type OlderSpelling, renamed } from "../cli/mod.ts";
import { COLUMN_ATTRIBUTES, COLUMN_TYPE_HELP } from "./fields.ts";
import { INPUT_FORMATS } from "./_input_formats.ts";

export const LOG_FORMAT_OPTION: Entry = {
  syntax: "-log_format Format",
  help: "Read logs by this Apache LogFormat or nginx log_format string.",
};

export const INPUT_OPTIONS: readonly Entry[] = [
  {
    syntax: "-f[,Attributes] File...",
    help: "The files to read, plain or compressed. Default: -, standard input.",
  },
  {
    syntax: "-d Column...",
    help: "The fields of a record, in order, each as Type[,Attributes]:Name. Default: detect them.",
  },
  LOG_FORMAT_OPTION,
];

export const OLDER_INPUT_OPTIONS: readonly OlderSpelling[] = [renamed("-bz Bytes", "-bz")];

export const INPUT_ATTRIBUTES: readonly Entry[] = [
  ...Object.values(INPUT_FORMATS),
  { syntax: "auto", help: "Detect the format, encoding and title row, although -d is given." },
  { syntax: "title", help: "Like auto, where the table is known to start with titles." },
  { syntax: "notitle", help: "Like auto, where it is known to have none." },
  { syntax: "bytitle", help: "Like title, and find each column of -d by its title." },
  {
    syntax: "sep=Byte",
    help: "The separator: a character, \\t or \\xHH. Without csv, quotes are ordinary characters.",
  },
  { syntax: "tsv", help: "The same as sep=\\t." },
  { syntax: "noq", help: "Quotes are ordinary characters." },
  { syntax: "esc", help: "In every field, a backslash escapes the byte after it." },
  { syntax: "escq", help: 'Inside quotes, \\" is a quote and \\\\ a backslash.' },
  { syntax: "comment=Text", help: "Skip the lines that start with this text, such as #." },
  { syntax: "trm", help: "Trim spaces and tabs from both ends of every field." },
  { syntax: "decimal=Mark", help: "The decimal mark of all numbers: a point or a comma." },
  {
    syntax: "grouping=Mark",
    help: "What groups their digits: a comma, point, space or apostrophe.",
  },
  {
    syntax: "null[=Text]",
    help: "With -d too, a number that is empty, -, NA, NULL, the like, or Text is missing, not 0.",
  },
  { syntax: "base=KeyPath", help: "In jsn and xml, put this before the key path of each column." },
  { syntax: "sheet=Name", help: "In a workbook, read the sheet of this name or number." },
  { syntax: "enc=Name", help: "Convert from this encoding, such as windows-1252 or shift_jis." },
  {
    syntax: "+Num[l|r|b]",
    help: "First skip this many lines (the default), records or bytes of each file.",
  },
  { syntax: "nox", help: "A record with extra fields is an error." },
  { syntax: "pad", help: "In csv, the fields that a record lacks at its end are empty." },
  { syntax: "noblank", help: "In csv, skip rows of empty fields, and let nox pass empty ones." },
  { syntax: "exact", help: "A number that would lose a leading zero or any digit is an error." },
  { syntax: "utf8", help: "A record that is not UTF-8 is an error." },
  {
    syntax: "eok[=Num[/Rows]]",
    help: "Skip bad records: all, Num in a file, or Num in every Rows records.",
  },
  { syntax: "qui[=Num]", help: "Report no bad records, or only the first Num of a file." },
  { syntax: "bz=Bytes", help: "Raise the limit on a record's size from 16 MB, up to 256 MB." },
];

/** For the help of a tool that computes derived columns. */
export const LOG_TABLES: Readonly<Record<string, readonly Entry[]>> = {
  "Columns of a web log": [
    {
      syntax: "ip, status, bytes",
      help: "The client and the response. Also referrer, agent and host.",
    },
    { syntax: "ts, day, hour", help: "Seconds since 1970, 2024-03-01, and 2024-03-01 10:00." },
    { syntax: "method, path, query", help: "The parts of the request." },
    {
      syntax: "country, browser, bot",
      help: "From the address and the agent. Also os and device.",
    },
  ],
};

/** The reference tables for the help of a tool that reads records. */
export const INPUT_TABLES: Readonly<Record<string, readonly Entry[]>> = {
  "Input attributes": INPUT_ATTRIBUTES,
  "Column types": COLUMN_TYPE_HELP,
  "Column attributes": COLUMN_ATTRIBUTES,
};
