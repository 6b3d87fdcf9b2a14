/** Gives the failures of the reader the exit codes and the remedies of q. */
import { LenientProblem } from "../formats/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { SqlExit } from "./_failures.ts";

const NAME_THE_ENCODING = "name its encoding, as in -e windows-1252 or -e shift_jis";

const CAUSES: readonly (readonly [sign: string, exitCode: number, remedy: string])[] = [
  [LenientProblem.fieldCount, SqlExit.fieldCount, "check the delimiter, or use -m relaxed"],
  [LenientProblem.longField, SqlExit.longField, "look for an unclosed quote, or raise -M"],
  ["the record is longer than", SqlExit.longField, "look for an unclosed quote, or raise -M"],
  [
    LenientProblem.unclosedQuote,
    SqlExit.unreadableText,
    "if quotes are ordinary characters here, use -w none",
  ],
  ["Excel's sep= line", SqlExit.unreadableText, "leave it out, as with tail -n +2, and give -d"],
  ["is not UTF-8", SqlExit.unreadableText, NAME_THE_ENCODING],
  ["it is not valid ", SqlExit.unreadableText, NAME_THE_ENCODING],
];
const EXIT_CODES: Readonly<Record<number, number>> = {
  [Exit.inputOpen]: SqlExit.other,
  [Exit.inputRead]: SqlExit.other,
  [Exit.inputProcessing]: SqlExit.unreadableText,
};

export function rethrowForSql(error: unknown): never {
  if (!(error instanceof ToolError) || !(error.exitCode in EXIT_CODES)) throw error;
  const { message } = error;
  for (const [sign, exitCode, remedy] of CAUSES) {
    const at = message.lastIndexOf(sign);
    if (at < 0) continue;
    throw new ToolError(
      exitCode,
      `${message.slice(0, at)}${message.slice(at).split("; ")[0]}; ${remedy}`,
    );
  }
  throw new ToolError(
    EXIT_CODES[error.exitCode],
    message.replace(/; [^;]*(-f,|\beok\b)[^;]*$/, ""),
  );
}
