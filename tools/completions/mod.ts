/** `aq completions`: a script for the shell, and the answers that the script asks for at each Tab. */
import type { Command } from "../../core/cli/mod.ts";
import { printLine, suggestion, usageError } from "../../core/messages/mod.ts";
import { soleOperand } from "../operand.ts";
import { candidatesFor } from "./candidates.ts";
import { SCRIPTS } from "./scripts.ts";

async function run(args: string[]): Promise<void> {
  if (args[0] === "--words") {
    const lines = (await candidatesFor(args.slice(1))).map(({ word, help }) => `${word}\t${help}`);
    if (lines.length > 0) printLine(lines.join("\n"));
    return;
  }
  const shell = soleOperand(args, `give one shell, from ${[...SCRIPTS.keys()].join(", ")}`);
  const script = SCRIPTS.get(shell);
  if (script === undefined) {
    throw usageError(`no completions for "${shell}"${suggestion(shell, SCRIPTS.keys())}`);
  }
  printLine(script);
}

export const command: Command = {
  synopsis: ["Shell", "--words Word..."],
  options: [
    { syntax: "Shell", help: "bash, zsh or fish. The script needs aq on PATH." },
    {
      syntax: "--words Word...",
      help: "Print what the last word of this command line may become, as the scripts ask.",
    },
  ],
  examples: [
    { about: "In ~/.bashrc", command: 'eval "$(aq completions bash)"' },
    { about: "In ~/.zshrc, after compinit", command: 'eval "$(aq completions zsh)"' },
    { about: "In ~/.config/fish/config.fish", command: "aq completions fish | source" },
  ],
  run,
};
