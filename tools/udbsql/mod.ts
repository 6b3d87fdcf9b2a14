/** udbsql: aq_sql for the tables of Udb, with the flags and the syntax of the original. */
import { parseFlags } from "../../core/cli/flags.ts";
import { type Command, type Entry, stopForHelp } from "../../core/cli/mod.ts";
import { printLine, printToStderr, shellWord, usageError } from "../../core/messages/mod.ts";
import { answer } from "../aq_sql/answer.ts";
import { asPlainSql } from "./dialect.ts";

const VERBOSE = {
  syntax: "-v, --verbose",
  help: "Print each aq_udb command on stderr, and run the query.",
};
const LIST = { syntax: "-l, --list", help: "Print the aq_udb commands, and run nothing." };
const HELP = { syntax: "-h, --help", help: "Print this help." };
const FLAGS: readonly Entry[] = [VERBOSE, LIST, HELP];

function run(args: string[]): Promise<void> {
  const given = new Set<Entry>();
  const unknown = (spelling: string) => `no option "${spelling}"; choose from -v, -l and -h`;
  const words = parseFlags(args, {
    flags: FLAGS,
    isFlag: (word) => /^--?[a-z]+$/i.test(word),
    take: (flag) => flag === HELP ? stopForHelp("-h") : void given.add(flag),
    checkOperand: (word) => word,
    ambiguous: unknown,
    unknown,
  });
  if (words.length === 0) {
    throw usageError("give a query, as in: udbsql 'select count(*) from web:hit'");
  }
  const onlyLists = given.has(LIST);
  return answer(words.join(" "), [], {
    translate: asPlainSql,
    isSilent: onlyLists,
    onRequest(args) {
      const line = ["aq_udb", ...args].map(shellWord).join(" ");
      if (onlyLists) printLine(line);
      else if (given.has(VERBOSE)) printToStderr(`${line}\n`);
      return !onlyLists;
    },
  });
}

export const command: Command = {
  synopsis: ["[-v] [-l] Query"],
  options: FLAGS,
  examples: [{
    about: "The failed hits of each page, and the aq_udb command that counts them",
    command:
      `udbsql -v 'select count(*) from web:hit where status >= 400 && method == "GET" group by path'`,
  }],
  run,
};
