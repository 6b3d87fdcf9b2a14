/**
 * Turns the substitutions of a shell command, such as `%file`, into references to environment
 * variables. A value is never a part of the command's text, so the shell cannot take it for code. The
 * quoting is followed only so that each reference gives its value as it is.
 */

export interface Reference {
  readonly variable: string;
  /** For a list: the variables of its words, which it stands for outside quotes. */
  readonly words?: readonly string[];
  /** The variable that it stands for in the tag of an import. */
  readonly tagVariable?: string;
}

interface HereDocument {
  readonly delimiter: string;
  /** The delimiter in the rewritten command. */
  readonly ending: string;
  readonly isLiteral: boolean;
  readonly stripsTabs: boolean;
}

const HERE_OPERATOR = /<<(-?)[ \t]*((?:\\.|"[^"]*"|'[^']*'|[^\s;&|<>()])+)/y;
const CASE_WORD = /(?<![^\s;&|(])(?:case(?=\s)|esac\b)/y;
const COMMENT = /(?<![^\s;&|()])#.*/y;
/** Matches within the value of `-imp,once=`, which ends with its word or at another attribute. */
const IN_TAG = /(?<=imp(?:,\S*)?,["']?once=(?:"[^"]*|'[^']*|(?:[^\s;&|<>(),]|,(?!\w+=))*))/iy;
const ESCAPE = /\\[^]/y;

class Rewriter {
  private at = 0;
  private readonly substitution: RegExp;
  /** The here-documents whose bodies start at the next line. */
  private readonly pending: HereDocument[] = [];

  constructor(
    private readonly text: string,
    private readonly references: ReadonlyMap<string, Reference>,
  ) {
    this.substitution = new RegExp([...references.keys()].join("|"), "y");
  }

  /** Commands, up to the end or, if `isNested`, past the `)` that closes them. */
  commands(isNested = false): string {
    let out = "";
    let openCases = 0;
    while (this.at < this.text.length) {
      const caseWord = this.take(CASE_WORD);
      if (caseWord !== undefined) openCases += caseWord === "case" ? 1 : -1;
      const piece = caseWord ?? this.bareReference() ?? this.take(ESCAPE) ?? this.take(COMMENT) ??
        this.take(/<<</y) ?? this.hereOperator() ?? this.quotes() ?? this.expansion(false) ??
        this.text[this.at++];
      out += piece;
      if (piece === "\n") out += this.pending.splice(0).map((here) => this.body(here)).join("");
      // The patterns of a case end in a parenthesis that none has opened.
      if (openCases > 0) continue;
      if (piece === "(") out += this.commands(true);
      if (piece === ")" && isNested) break;
    }
    return out;
  }

  /** Text in which expansions work and words are not split, up to and with `closing`. */
  expanding(closing?: '"' | "))"): string {
    let out = "";
    let depth = 0;
    while (this.at < this.text.length) {
      if (closing !== undefined && depth === 0 && this.text.startsWith(closing, this.at)) {
        this.at += closing.length;
        return out + closing;
      }
      const piece = this.reference("", "") ?? this.take(ESCAPE) ??
        this.expansion(closing === '"') ?? this.text[this.at++];
      if (closing === "))") depth += Number(piece === "(") - Number(piece === ")");
      out += piece;
    }
    return out;
  }

  /** The body of a literal here-document, as that of an expanding one. */
  escaping(): string {
    let out = "";
    while (this.at < this.text.length) {
      out += this.reference("", "") ?? this.text[this.at++].replace(/[\\$`]/, "\\$&");
    }
    return out;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private takeReference(): Reference | undefined {
    const start = this.at;
    const name = this.take(this.substitution);
    if (name === undefined) return undefined;
    const found = this.references.get(name)!;
    IN_TAG.lastIndex = start;
    return found.tagVariable && IN_TAG.test(this.text) ? { variable: found.tagVariable } : found;
  }

  private reference(before: string, after: string): string | undefined {
    const found = this.takeReference();
    return found && `${before}\${${found.variable}}${after}`;
  }

  private bareReference(): string | undefined {
    // In an assignment, a second word would be run as a command.
    const isAssigned = /=[^\s;&|()]*$/.test(this.text.slice(Math.max(this.at - 80, 0), this.at));
    const found = this.takeReference();
    if (found === undefined) return undefined;
    const { variable, words } = found;
    return (words && !isAssigned ? words : [variable]).map((word) => `"\${${word}}"`).join(" ");
  }

  private quotes(): string | undefined {
    const opening = this.take(/"|\$?'/y);
    if (opening === undefined) return undefined;
    if (opening === '"') return opening + this.expanding('"');
    let out = opening;
    while (this.at < this.text.length) {
      const escape = opening === "$'" ? this.take(ESCAPE) : undefined;
      const piece = escape ?? this.reference(`'"`, `"${opening}`) ?? this.text[this.at++];
      out += piece;
      if (piece === "'") break;
    }
    return out;
  }

  private expansion(isInQuotes: boolean): string | undefined {
    if (this.take(/\$\(\(/y)) return `$((${this.expanding("))")}`;
    if (this.take(/\$\(/y)) return `$(${this.commands(true)}`;
    const backquoted = this.take(/`(?:\\[^]|[^`\\])*`/y);
    if (backquoted === undefined) return undefined;
    const inner = backquoted.slice(1, -1).replace(
      isInQuotes ? /\\([\\`$"])/g : /\\([\\`$])/g,
      "$1",
    );
    return `\`${new Rewriter(inner, this.references).commands().replace(/[\\`]/g, "\\$&")}\``;
  }

  /** A literal here-document must become an expanding one, to hold references. */
  private hereOperator(): string | undefined {
    HERE_OPERATOR.lastIndex = this.at;
    const [whole, dash, word] = HERE_OPERATOR.exec(this.text) ?? [];
    if (whole === undefined) return undefined;
    this.at += whole.length;
    const delimiter = word.replace(/\\(.)|"([^"]*)"|'([^']*)'/g, "$1$2$3");
    let ending = /^\w+$/.test(delimiter) ? delimiter : "END";
    while (ending !== delimiter && this.text.includes(ending)) ending += "_";
    this.pending.push({
      delimiter,
      ending,
      isLiteral: word !== delimiter,
      stripsTabs: dash !== "",
    });
    return `<<${dash}${ending}`;
  }

  private body({ delimiter, ending, isLiteral, stripsTabs }: HereDocument): string {
    let text = "";
    for (let line; (line = this.take(/[^\n]+\n?|\n/y)) !== undefined; text += line) {
      if ((stripsTabs ? line.replace(/^\t+/, "") : line).replace(/\n$/, "") === delimiter) break;
    }
    const inner = new Rewriter(text.replace(/[^\n]$/, "$&\n"), this.references);
    return `${isLiteral ? inner.escaping() : inner.expanding()}${ending}\n`;
  }
}

/** `references` maps each substitution, with its `%`, to its variable. */
export function withReferences(
  command: string,
  references: ReadonlyMap<string, Reference>,
): string {
  const isUsed = [...references.keys()].some((name) => command.includes(name));
  return isUsed ? new Rewriter(command, references).commands() : command;
}
