/** Reading XML as a stream of tags. It reads no DTD, and so expands and fetches no entities. */
import { APOSTROPHE, bytes, EQUALS, kernel, QUOTE, returned, shown } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { foldCase } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { Field } from "../fields.ts";
import type { InputFormat, InputOptions, Layout, Span, Splitter } from "../_format.ts";
import { ANY, DEEPEST, pathsOf, type Step } from "../_keyed/key_path.ts";
import { elementOf, type KeyNode, keyTree } from "../_keyed/key_tree.ts";
import { PendingRow } from "../_keyed/pending_row.ts";
import { MarkupText } from "./text.ts";
import { endOfName, nameAt, skipSpaces, Token } from "./tokens.ts";

const ENTITIES = new Map(
  Object.entries({ "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" }),
);

function resolve(reference: string): string | undefined {
  const [, hex, decimal] = reference.match(/^&#(?:x([\da-fA-F]+)|(\d+));$/) ?? [];
  const code = hex === undefined ? Number(decimal) : parseInt(hex, 16);
  const isCharacter = code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return isCharacter ? String.fromCodePoint(code) : ENTITIES.get(reference);
}

/** The paths, with a step after each element's name that says which of that name are meant. */
function xmlPaths(fields: readonly Field[], options: InputOptions): (Step[] | undefined)[] {
  return pathsOf(fields, options).map((steps, column) => {
    const refuse = (rule: string) => usageError(`column ${fields[column].name}: in XML, ${rule}`);
    const isAttribute = (step?: Step) => typeof step === "string" && step.startsWith("@");
    if (steps === undefined) return undefined;
    if (typeof steps[0] !== "string" || isAttribute(steps[0])) {
      throw refuse("a key starts with the name of the outermost element");
    }
    return steps.flatMap((step, index) => {
      const next = steps.at(index + 1);
      if (isAttribute(step) && next !== undefined) throw refuse("an @attribute ends the key");
      if (typeof step === "number" && typeof next === "number") {
        throw refuse("each [ ] follows a name, as in items.item[*]");
      }
      const isBare = typeof step === "string" && typeof next !== "number" && !isAttribute(step);
      return isBare ? [step, ANY] : step;
    });
  });
}

/** The member for a name, which a key may give without its namespace prefix. */
function memberOf(node: KeyNode | undefined, name: string, mark = ""): KeyNode | undefined {
  if (node === undefined || node.members.size === 0) return undefined;
  return node.members.get(mark + name) ?? node.members.get(mark + foldCase(name)) ??
    node.members.get(mark + foldCase(name.slice(name.indexOf(":") + 1)));
}

/** An open element. */
interface Frame {
  readonly name: string;
  readonly node?: KeyNode;
  readonly givenBefore: number;
  /** Where its text starts in what has been gathered. */
  readonly textOffset: number;
  /** Whether it, or an element around it, is the value of a column. */
  readonly gathers: boolean;
  /** The record that it is in. */
  readonly outer?: Frame;
  /** How many children it has had, of each name that a key gives an index for. */
  counts?: Map<KeyNode, number>;
  /** Set on a record once it has been reported as bad. */
  isBad?: boolean;
}

class XmlSplitter implements Splitter {
  private readonly root: KeyNode;
  private readonly row: PendingRow;
  private readonly token = new Token();
  private readonly text = new MarkupText(resolve);
  private readonly frames: Frame[] = [];
  /** How many elements are open beyond the limit on depth. */
  private excess = 0;
  private hasSeenRecord = false;
  private batch!: Batch;
  /** The address of the token in hand. */
  private at = 0;

  constructor(private readonly layout: Layout) {
    this.root = keyTree(layout, xmlPaths(layout.fields, layout.options));
    this.row = new PendingRow(layout.width);
  }

  split(span: Span, batch: Batch): number {
    this.batch = batch;
    this.at = span.from;
    return this.row.filling(batch, () => {
      while (!batch.isFull && this.step(span));
      return this.at;
    });
  }

  dispose(): void {
    this.row.dispose();
    this.text.dispose();
  }

  /** Takes a token, or closes an element that it implies the end of. It gives at most one row. */
  private step({ end, final }: Span): boolean {
    const { token, frames } = this;
    const kind = token.read(this.at, end, final);
    if (kind === "incomplete") {
      if (!final || (this.at === end && frames.length === 0)) return false;
      const inside = frames.length === 0 ? "a tag" : `<${frames.at(-1)!.name}>`;
      this.row.reject(this.batch, this.at, `bad XML: the input ends inside ${inside}`);
      frames.length = 0;
      this.at = end;
      return true;
    }
    let isUsed = true;
    if (kind === "text" || kind === "cdata") this.takeText(kind === "cdata");
    else if (kind === "open" || kind === "empty") isUsed = this.open(kind === "empty");
    else if (kind === "close") isUsed = this.takeEndTag();
    else if (kind === "stray") this.fail("bad XML: a < starts no tag (in text, write it as &lt;)");
    if (isUsed) this.at = token.next;
    return true;
  }

  /** The innermost open element that gives rows, or else the outermost. */
  private get record(): Frame | undefined {
    const frame = this.frames.at(-1);
    return frame?.node?.scope === undefined ? frame?.outer ?? frame : frame;
  }

  private fail(problem: string, address = this.at): void {
    const { record } = this;
    if (!record?.isBad) this.row.reject(this.batch, address, problem);
    if (record !== undefined) record.isBad = true;
  }

  private takeText(isLiteral: boolean): void {
    const { start, end } = this.token;
    const frame = this.frames.at(-1);
    if (frame === undefined) {
      const first = skipSpaces(start, end);
      if (first < end) this.fail(`bad XML: ${shown(first, end)} is outside any element`, first);
    } else if (frame.gathers) {
      this.gather(start, end, isLiteral);
    }
  }

  private gather(start: number, end: number, isLiteral: boolean): void {
    const { recordLimit } = this.layout.options;
    if (this.text.length + end - start > recordLimit) {
      return this.fail(`a value is longer than ${recordLimit} bytes; raise bz=`);
    }
    if (isLiteral) return this.text.addLiteral(start, end);
    const unknown = this.text.add(start, end);
    if (unknown === undefined) return;
    this.fail(
      unknown.endsWith(";")
        ? `${unknown} is not a character or one of XML's five entities, and no others are expanded`
        : "bad XML: an & starts no reference (in text, write it as &amp;)",
    );
  }

  /** Gives the text from `offset` on to the columns of a node. */
  private fill(node: KeyNode, offset: number): void {
    for (const { column, field } of node.targets) {
      this.row.set(column, this.text.giveValue(offset, field, this.batch.arena), returned.end);
    }
  }

  private open(isEmpty: boolean): boolean {
    const { frames, token: { name } } = this;
    const parent = frames.at(-1);
    // A bad record may never be closed, so the next of its name ends it.
    const { record } = this;
    if (record?.isBad && record.name === name) {
      this.close();
      return false;
    }
    if (frames.length === DEEPEST) {
      this.fail(`the XML nests more than ${DEEPEST} deep`);
      if (!isEmpty) this.excess++;
      return true;
    }
    const member = memberOf(parent === undefined ? this.root : parent.node, name);
    let index = 0;
    if (parent !== undefined && member !== undefined && member.elements.size > 0) {
      index = (parent.counts ??= new Map()).get(member) ?? 0;
      parent.counts.set(member, index + 1);
    }
    const node = elementOf(member, index);
    const gathers = parent?.gathers || (node !== undefined && node.targets.length > 0);
    frames.push({
      name,
      node,
      givenBefore: this.row.given,
      textOffset: this.text.length,
      gathers,
      outer: record,
    });
    if (!this.hasSeenRecord && member === undefined && this.root.members.size > 0) {
      this.fail(`no key starts with the outermost element, <${name}>; try base=${name}`);
    }
    this.hasSeenRecord = true;
    this.takeAttributes(node);
    if (isEmpty) this.close();
    return true;
  }

  private takeAttributes(node: KeyNode | undefined): void {
    const { token, text } = this;
    const end = token.attributesEnd;
    for (let at = skipSpaces(token.end, end); at < end;) {
      const nameEnd = endOfName(at, end);
      const equals = skipSpaces(nameEnd, end);
      const value = skipSpaces(equals + 1, end);
      const quote = bytes[value];
      if (nameEnd === at || bytes[equals] !== EQUALS || (quote !== QUOTE && quote !== APOSTROPHE)) {
        return this.fail(`bad XML: expected name="value" or >, but found ${shown(at, end)}`);
      }
      const valueEnd = kernel.findByte(quote, value + 1, end);
      const attribute = node && memberOf(node, nameAt(at, nameEnd), "@");
      if (attribute !== undefined) {
        const offset = text.length;
        this.gather(value + 1, valueEnd, false);
        this.fill(attribute, offset);
        text.length = offset;
      }
      at = skipSpaces(valueEnd + 1, end);
    }
  }

  private takeEndTag(): boolean {
    const { frames, token } = this;
    if (this.excess > 0) {
      this.excess--;
      return true;
    }
    const { name } = token;
    const open = frames.at(-1)?.name;
    if (name !== open) {
      const expected = open === undefined ? "a start tag" : `</${open}>`;
      this.fail(`bad XML: expected ${expected}, but found </${name}>`);
      if (!frames.some((frame) => frame.name === name)) return true;
    } else if (skipSpaces(token.end, token.attributesEnd) < token.attributesEnd) {
      this.fail(`bad XML: </${name} lacks its >`);
    }
    this.close();
    return name === open;
  }

  private close(): void {
    const { row, batch, frames } = this;
    const { node, givenBefore, textOffset } = frames.pop()!;
    this.excess = 0;
    if (node !== undefined) this.fill(node, textOffset);
    if (!frames.at(-1)?.gathers) this.text.length = 0;
    if (node?.scope !== undefined) row.endScope(node.scope, givenBefore, batch, this.at);
    if (frames.length === 0) row.endScope(this.root.scope!, givenBefore, batch, this.at);
  }
}

export const XML_INPUT: InputFormat = {
  syntax: "xml",
  help: "XML documents. A column is Type:Name[:KeyPath], from the outermost element on.",
  text: true,
  keyed: true,
  markup: true,
  isDivisible: () => false,
  checkFields: (fields, options) => void xmlPaths(fields, options),
  declaration: { pattern: /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/, before: />/ },
  createSplitter: (layout) => new XmlSplitter(layout),
};
