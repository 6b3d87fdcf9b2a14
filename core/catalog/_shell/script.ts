/** A user's shell command with its substitutions, and the values that they take. */
import type { Entry } from "../../cli/mod.ts";
import { Exit, ToolError } from "../../messages/mod.ts";
import { splitWords } from "../_glob.ts";
import { type Reference, withReferences } from "./rewrite.ts";

/** Where a command runs. Both kinds of id count from 1. */
export interface Place {
  readonly nodeId: number;
  readonly nodeCount: number;
  readonly threadId: number;
  readonly threadCount: number;
}

/** What is the same for all files of a category. */
export interface Layout {
  readonly columnSpec?: string;
  readonly delimiter?: string;
}

export interface Facts extends Place, Layout {
  /** Absent where the command does not run on one file. */
  readonly path?: string;
  /** What tells the file from all others of its category. */
  readonly tag?: string;
}

interface Substitution extends Entry {
  readonly variable: string;
  valueIn(facts: Facts): string | number | undefined;
}

function entry(
  syntax: string,
  variable: string,
  about: string,
  valueIn: Substitution["valueIn"],
): Substitution {
  return { syntax, variable, valueIn, help: `${about} Also in $${variable}.` };
}

const TAG_VARIABLE = "ESS_TAG";

const nameOf = (path?: string) => path?.slice(path.lastIndexOf("/") + 1);

export const FILE_SUBSTITUTIONS: readonly Substitution[] = [
  entry("%FILE", "ESS_FILE", "The file's name.", ({ path }) => nameOf(path)),
  entry(
    "%file",
    "ESS_STEM",
    "The name without its last extension; in once=, the whole path.",
    ({ path }) => nameOf(path)?.replace(/(?<=.)\.[^.]*$/s, ""),
  ),
  entry(
    "%path",
    "ESS_PATH",
    "The file's folder in the datastore.",
    ({ path }) => path && (path.replace(/(?<=.)\/[^/]*$|[^/]*$/s, "") || "."),
  ),
];

export const SUBSTITUTIONS: readonly Substitution[] = [
  ...FILE_SUBSTITUTIONS,
  entry("%cols", "ESS_COLS", "The column spec.", ({ columnSpec }) => columnSpec),
  entry("%delim", "ESS_DELIM", "The delimiter.", ({ delimiter }) => delimiter),
  entry("%num_nodes", "ESS_NUM_NODES", "The number of nodes.", ({ nodeCount }) => nodeCount),
  entry("%node_id", "ESS_NODE_ID", "This node, from 1.", ({ nodeId }) => nodeId),
  entry("%num_threads", "ESS_NUM_THREADS", "The threads of a node.", (at) => at.threadCount),
  entry("%thread_id", "ESS_THREAD_ID", "This thread, from 1.", ({ threadId }) => threadId),
];

/** A name with its substitutions made. No shell reads it, and a value is not searched for more. */
export function withValues(name: string, facts: Facts): string {
  const pattern = new RegExp(SUBSTITUTIONS.map(({ syntax }) => syntax).join("|"), "g");
  return name.replace(
    pattern,
    (found) => `${SUBSTITUTIONS.find(({ syntax }) => syntax === found)!.valueIn(facts) ?? found}`,
  );
}

/** Commands that read a value as code after it has been expanded, with the values that would run. */
const SECOND_READINGS = [
  {
    reader:
      /(?<![^\s;&|(`])(eval|ssh|trap)\s|(?<![\w.-])(ba|da|k|z)?sh\s+(-\w*[cs]\b|<<)|\|\s*(ba|da|k|z)?sh\s*($|[;&|)\n])/,
    danger: /[^\w./,:+=@%\u0080-\uffff-]/,
  },
  // Arithmetic in bash runs what stands in the subscript of a variable.
  { reader: /\(\(|\[\[|\$[[{]|\]=|\b(let|declare|typeset|local)\s/, danger: /\[.*[$`]/s },
];

export interface Invocation {
  readonly text: string;
  readonly env: Record<string, string>;
}

export class Script {
  private readonly text: string;
  private readonly columnWords: Record<string, string>;

  /** Only the substitutions for which `example` has a value are made. */
  constructor(private readonly command: string, example: Facts) {
    const words = command.includes("%cols") ? splitWords(example.columnSpec ?? "") : [];
    this.columnWords = Object.fromEntries(words.map((word, at) => [`ESS_COLS_${at + 1}`, word]));
    const references = new Map<string, Reference>();
    for (const { syntax, variable, valueIn } of SUBSTITUTIONS) {
      const words = syntax === "%cols" ? Object.keys(this.columnWords) : undefined;
      const tagVariable = syntax === "%file" ? TAG_VARIABLE : undefined;
      if (valueIn(example) !== undefined) references.set(syntax, { variable, words, tagVariable });
    }
    this.text = withReferences(command, references);
  }

  invocation(facts: Facts): Invocation {
    const env = { ...this.columnWords };
    for (const { variable, valueIn } of SUBSTITUTIONS) {
      const value = valueIn(facts);
      if (value !== undefined) env[variable] = `${value}`;
    }
    for (const { syntax, variable } of FILE_SUBSTITUTIONS) {
      if (this.command.includes(syntax)) this.checkReading(syntax, variable, env[variable] ?? "");
    }
    if (facts.tag !== undefined) env[TAG_VARIABLE] = facts.tag;
    if (this.text.includes(`{${TAG_VARIABLE}}`) && this.command.includes("%file")) {
      this.checkReading("%file", TAG_VARIABLE, facts.tag ?? "");
    }
    return { text: this.text, env };
  }

  private checkReading(syntax: string, variable: string, value: string): void {
    for (const { reader, danger } of SECOND_READINGS) {
      const found = danger.test(value) ? this.command.match(reader) : null;
      if (found === null) continue;
      throw new ToolError(
        Exit.inputProcessing,
        `"${found[0].trim()}" could run its name as code; rename it, or write "$${variable}" ` +
          `in place of ${syntax} where that is safe`,
      );
    }
  }
}
