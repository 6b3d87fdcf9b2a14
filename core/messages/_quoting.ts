/** Text written so that a terminal shows it, or a shell reads it back. */

const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

export function hexEscape(byte: number): string {
  return `\\x${byte.toString(16).padStart(2, "0")}`;
}

function escaped(character: string): string {
  const code = character.charCodeAt(0);
  if (code > 0xff) return `\\u${code.toString(16).padStart(4, "0")}`;
  return SHORT_ESCAPES[character] ?? hexEscape(code);
}

/** The text with its control characters written as escapes, for a person to read. */
export function visibleText(text: string): string {
  // What would move the cursor, change the terminal or turn the line around. As a constant, its Unicode
  // classes would cost every run 0.6 ms.
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, escaped);
}

function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A word as one would type it in a shell. */
export function shellWord(word: string): string {
  return /^(?!~)[\w@%+=:,./^~-]+$/.test(word) ? word : singleQuoted(word);
}

/** The same for a part of a word. It may be empty, and a tilde in it could follow a `=` or `:`. */
export function shellPart(text: string): string {
  return /^[\w@%+=:,./-]*$/.test(text) ? text : singleQuoted(text);
}

/** Like `shellWord`, but a control character is written as an escape that the shell undoes. */
export function visibleWord(word: string): string {
  if (visibleText(word) === word) return shellWord(word);
  const escapes = (sign: string) => Array.from(new TextEncoder().encode(sign), hexEscape).join("");
  return `$'${word.replace(/[^\w.:/-]/gu, escapes)}'`;
}
