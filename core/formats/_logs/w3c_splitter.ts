/** Splits a W3C log, each block by the `#Fields:` line before it. */
import { bytes, kernel, textOf } from "../../memory/mod.ts";
import { warnOnce } from "../../messages/mod.ts";
import { sameName } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { Layout, Span, Splitter } from "../_format.ts";
import { TemplateSplitter } from "./template_splitter.ts";
import { titlesIn, w3cTemplates } from "./w3c.ts";

const DIRECTIVE = "#".charCodeAt(0);

export class W3cSplitter implements Splitter {
  /** Rows may point to a splitter's memory, so each is kept. */
  private readonly splitters = new Map<string, TemplateSplitter>();
  private current: TemplateSplitter;

  constructor(
    private readonly layout: Layout,
    titles: readonly string[],
    private readonly separator: string,
  ) {
    this.current = this.splitterFor(titles);
  }

  split(span: Span, batch: Batch): number {
    let { from } = span;
    for (;;) {
      from = this.current.split({ ...span, from }, batch);
      if (from >= span.stop || bytes[from] !== DIRECTIVE) return from;
      const lineEnd = kernel.findByte(this.layout.options.newline, from, span.end);
      if (lineEnd === span.end) return from;
      const titles = titlesIn(textOf(from, lineEnd));
      if (titles !== undefined) this.current = this.splitterFor(titles);
      from = lineEnd + 1;
    }
  }

  dispose(): void {
    for (const splitter of this.splitters.values()) splitter.dispose();
  }

  private splitterFor(titles: readonly string[]): TemplateSplitter {
    const known = this.splitters.get(titles.join(" "));
    if (known !== undefined) return known;
    const { name, fields, options } = this.layout;
    const templates = w3cTemplates(titles, this.separator);
    const late = templates[0].slots.map((slot) => slot.name!)
      .filter((title) => !fields.some((field) => sameName(field.name ?? "", title)));
    if (late.length > 0 && options.detected !== undefined && options.messageLimit > 0) {
      warnOnce(
        `${name}: warning: a late #Fields: line adds ${late.join(", ")}, which is left out; ` +
          "to read it, list the columns with -f,log=w3c and -d",
      );
    }
    const splitter = new TemplateSplitter(this.layout, templates, DIRECTIVE);
    this.splitters.set(titles.join(" "), splitter);
    return splitter;
  }
}
