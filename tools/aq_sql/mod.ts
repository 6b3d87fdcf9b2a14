/** aq_sql: SQL on anything that the other tools read. */
import { type Command, type Entry, parseClauses, SETTING_OPTIONS } from "../../core/cli/mod.ts";
import { INPUT_OPTIONS, INPUT_TABLES } from "../../core/formats/mod.ts";
import { OUTPUT_ATTRIBUTES } from "../../core/formats/writing.ts";
import { usageError } from "../../core/messages/mod.ts";
import { LOG_FUNCTION_FAMILIES } from "../../core/sql/log_functions.ts";
import { answer } from "./answer.ts";

const OPTIONS: readonly Entry[] = [
  { syntax: "-f[,Attributes]", help: "How to read the files that the query names." },
  ...INPUT_OPTIONS.filter(({ syntax }) => !syntax.startsWith("-f")),
  { syntax: "-o[,Attributes] File", help: "The output. Default: -, standard output." },
  ...SETTING_OPTIONS,
];

const TABLE_FORMS: readonly Entry[] = [
  { syntax: "File", help: "A file, a pattern such as logs/*.gz, or an s3:// address." },
  { syntax: "-", help: "Standard input." },
  { syntax: "Db:Table", help: "A table or a vector of Udb." },
  { syntax: "Category[:From:To]", help: "The files of a category of ess." },
  { syntax: "File:::Table", help: "A table of an SQLite file." },
];

/** After any comments. The query may stand anywhere among the options. */
const QUERY_START = /^(\s|--[^\n]*\n|\/\*.*?\*\/)*(select|with|values)\b./is;

function run(args: string[]): Promise<void> {
  const found = args.findIndex((word) => QUERY_START.test(word));
  const place = found < 0 && args[0]?.startsWith("-") === false ? 0 : found;
  const rest = args.filter((_, index) => index !== place);
  const file = rest.findIndex((word, index) =>
    /^-f(,|$)/.test(rest[index - 1] ?? "") && !/^-./.test(word)
  );
  if (file >= 0) {
    throw usageError(
      `-f takes only attributes here; name the file in the query, as in: select * from ${
        rest[file]
      }`,
    );
  }
  if (place >= 0 && /^[^-]/.test(rest[0] ?? "")) {
    throw usageError(
      `unexpected "${rest[0]}"; put the whole query in quotes, with its files after from`,
    );
  }
  const clauses = parseClauses(rest, OPTIONS);
  if (place < 0) throw usageError("give a query, as in: aq_sql 'select count(*) from access.log'");
  return answer(args[place], clauses);
}

export const command: Command = {
  synopsis: ["Query [-f,Attributes] [-o[,Attributes] File]"],
  options: OPTIONS,
  tables: {
    "Tables": TABLE_FORMS,
    ...LOG_FUNCTION_FAMILIES,
    ...INPUT_TABLES,
    "Output attributes": OUTPUT_ATTRIBUTES,
  },
  examples: [
    {
      about: "Hits and the share of errors for each day of a web log, skipping broken lines",
      command:
        "aq_sql 'select day, count(*), avg(status >= 400) from access.log.gz group by 1' -f,eok",
    },
    {
      about: "The ten largest sales, with the customers' names",
      command:
        "aq_sql 'select name, amount from sales.csv join users.csv using (user) order by amount desc limit 10'",
    },
  ],
  run,
};
