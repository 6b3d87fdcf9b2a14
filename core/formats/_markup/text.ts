import {
  allocate,
  AMPERSAND,
  type Arena,
  bytes,
  CARRIAGE_RETURN,
  copyText,
  encode,
  enlarge,
  give,
  isSpace,
  LINE_FEED,
  NUMBER_SIGN,
  release,
  SEMICOLON,
} from "../../memory/mod.ts";
import type { Field } from "../fields.ts";
import { endOfName, nameAt } from "./tokens.ts";

/** The text that a reference such as `&amp;` stands for, if it is a known one. */
export type Resolver = (reference: string) => string | undefined;

/** Gathers the text of XML or HTML elements from its pieces. */
export class MarkupText {
  length = 0;
  private region = allocate(4096);

  constructor(private readonly resolve: Resolver) {}

  /** Adds text with each line end as a line feed. */
  addLiteral(start: number, end: number): void {
    let out = this.reserve(end - start);
    for (let at = start; at < end; at++) {
      if (bytes[at] !== CARRIAGE_RETURN) bytes[out++] = bytes[at];
      else if (bytes[at + 1] !== LINE_FEED) bytes[out++] = LINE_FEED;
    }
    this.length = out - this.region.start;
  }

  addString(text: string): void {
    const content = encode(text);
    bytes.set(content, this.reserve(content.length));
    this.length += content.length;
  }

  /** Adds text with its references resolved. Stops at an unknown one, and returns it. */
  add(start: number, end: number): string | undefined {
    for (let at = start; at < end; at++) {
      if (bytes[at] !== AMPERSAND) continue;
      this.addLiteral(start, at);
      start = endOfName(at + (at + 1 < end && bytes[at + 1] === NUMBER_SIGN ? 2 : 1), end);
      if (start < end && bytes[start] === SEMICOLON) start++;
      const reference = nameAt(at, start);
      const meaning = this.resolve(reference);
      if (meaning === undefined) return reference;
      if (meaning === reference) this.addLiteral(at, start);
      else this.addString(meaning);
      at = start - 1;
    }
    this.addLiteral(start, end);
  }

  /**
   * Copies the text from `offset` on to the arena, as the value of a field, and gives it. Markup is
   * often laid out over lines, so trimming takes line ends too, and all but strings are trimmed.
   */
  giveValue(offset: number, field: Field, arena: Arena): number {
    let start = this.region.start + offset;
    let end = this.region.start + this.length;
    if (field.trim || field.type !== "S") {
      while (start < end && isSpace(bytes[start])) start++;
      while (start < end && isSpace(bytes[end - 1])) end--;
    }
    const copy = arena.reserve(end - start);
    return give(copy, arena.top = copyText(start, end, copy));
  }

  dispose(): void {
    release(this.region);
  }

  private reserve(size: number): number {
    this.region = enlarge(this.region, this.length + size, this.length);
    return this.region.start + this.length;
  }
}
