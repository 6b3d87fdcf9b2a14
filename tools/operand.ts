import { stopForHelp } from "../core/cli/mod.ts";
import { optionAdvice, usageError } from "../core/messages/mod.ts";

/** The only argument of a setup command. `remedy` says what to give. */
export function soleOperand(args: readonly string[], remedy: string): string {
  args.forEach(stopForHelp);
  const option = args.find((word) => word.startsWith("-"));
  if (option !== undefined) {
    throw usageError(`unknown option ${option}; ${optionAdvice(option, []) ?? remedy}`);
  }
  if (args.length !== 1 || args[0] === "") throw usageError(remedy);
  return args[0];
}
