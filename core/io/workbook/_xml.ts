/** Scans the XML of a workbook's parts a piece at a time. Names lose their namespace prefixes. */
import { APOSTROPHE, COLON, GREATER_THAN, QUOTE, SLASH, SPACE } from "../../memory/mod.ts";
import { Damage, endsEarly } from "../codecs/feed.ts";

export interface Tag {
  attribute(name: string): string | undefined;
}

export interface XmlHandler {
  /** The tag is valid only during the call. */
  open(name: string, tag: Tag): void;
  close?(name: string): void;
  text?(text: string): void;
}

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const LAST_CODE_POINT = 0x10ffff;
const LONGEST_TOKEN = 16 * 1024 * 1024;
const CDATA_START = "<![CDATA[";
const CDATA_END = "]]>";
const INCOMPLETE = -1;

function resolved(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(#?)(\w*);?/g, (whole, mark, word) => {
    const code = mark === "" ? NaN : Number(`0${word}`);
    const meaning = code <= LAST_CODE_POINT ? String.fromCodePoint(code) : ENTITIES.get(word);
    if (meaning === undefined) throw new Damage(`its XML has the unknown reference ${whole}`);
    return meaning;
  });
}

function withLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export class XmlScanner implements Tag {
  private xml = "";
  private depth = 0;
  private hasRoot = false;
  /** For each attribute of the current tag: where its name starts, and where its quotes are. */
  private readonly marks: number[] = [];
  private markCount = 0;

  constructor(private readonly handler: XmlHandler) {}

  add(piece: string): void {
    const xml = this.xml += piece;
    let at = 0;
    for (let start; (start = xml.indexOf("<", at)) >= 0;) {
      if (start > at) this.handler.text?.(resolved(withLineFeeds(xml.slice(at, start))));
      at = start;
      const end = xml[at + 1] === "!" || xml[at + 1] === "?" ? this.other(at) : this.tag(at);
      if (end === INCOMPLETE) break;
      at = end;
    }
    this.xml = xml.slice(at);
    if (this.xml.length > LONGEST_TOKEN) throw new Damage("its XML has a value of over 16 MB");
  }

  finish(): void {
    if (!this.hasRoot || this.depth !== 0) throw endsEarly();
  }

  attribute(name: string): string | undefined {
    const { xml, marks } = this;
    for (let mark = 0; mark < this.markCount; mark += 3) {
      const nameEnd = marks[mark] + name.length;
      const isWhole = xml[nameEnd] === "=" || xml.charCodeAt(nameEnd) <= SPACE;
      if (isWhole && xml.startsWith(name, marks[mark])) {
        return resolved(xml.slice(marks[mark + 1] + 1, marks[mark + 2]));
      }
    }
  }

  /** Passes a comment, declaration or CDATA section, and returns its end. */
  private other(start: number): number {
    const { xml } = this;
    const isData = xml.startsWith(CDATA_START, start);
    const closer = isData ? CDATA_END : xml.startsWith("<!--", start) ? "-->" : ">";
    const end = xml.indexOf(closer, start);
    if (end < 0) return INCOMPLETE;
    if (isData) this.handler.text?.(withLineFeeds(xml.slice(start + CDATA_START.length, end)));
    return end + closer.length;
  }

  /** Reports a tag, and returns its end. */
  private tag(start: number): number {
    const { xml, handler } = this;
    const isClosing = xml.charCodeAt(start + 1) === SLASH;
    let nameStart = start + (isClosing ? 2 : 1);
    let nameEnd = nameStart;
    for (; nameEnd < xml.length; nameEnd++) {
      const code = xml.charCodeAt(nameEnd);
      if (code <= SPACE || code === GREATER_THAN || code === SLASH) break;
      if (code === COLON) nameStart = nameEnd + 1;
    }
    const last = this.markAttributes(nameEnd);
    if (last === INCOMPLETE) return INCOMPLETE;
    const name = xml.slice(nameStart, nameEnd);
    if (!isClosing) {
      this.hasRoot = true;
      this.depth++;
      handler.open(name, this);
    }
    if (isClosing || xml.charCodeAt(last - 1) === SLASH) {
      this.depth--;
      handler.close?.(name);
    }
    return last + 1;
  }

  /** Returns the place of the `>` that ends the tag. */
  private markAttributes(at: number): number {
    const { xml, marks } = this;
    this.markCount = 0;
    for (let nameStart = at; at < xml.length; at++) {
      const code = xml.charCodeAt(at);
      if (code === GREATER_THAN) return at;
      if (code === COLON || (code <= SPACE && at === nameStart)) nameStart = at + 1;
      if (code !== QUOTE && code !== APOSTROPHE) continue;
      marks[this.markCount++] = nameStart;
      marks[this.markCount++] = at;
      do at++; while (at < xml.length && xml.charCodeAt(at) !== code);
      marks[this.markCount++] = at;
      nameStart = at + 1;
    }
    return INCOMPLETE;
  }
}
