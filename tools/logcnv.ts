/** logcnv is aq_pp with `div` as the format of its input. */
import type { Command } from "../core/cli/mod.ts";
import { command as preprocessor } from "./aq_pp/mod.ts";

function run(args: string[]): ReturnType<Command["run"]> {
  const isInput = (word: string) => /^-f(,|$)/.test(word);
  const words = args.some(isInput) ? args : ["-f", "-", ...args];
  return preprocessor.run(words.map((word) => isInput(word) ? `-f,div${word.slice(2)}` : word));
}

export const command: Command = {
  ...preprocessor,
  examples: [{
    about: "The client and the date of each line of a web log",
    command: "logcnv -f access.log -d ip:client sep:' ' X sep:'[' s:date sep:']'",
  }],
  run,
};
