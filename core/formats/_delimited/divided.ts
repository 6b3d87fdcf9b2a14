/** Reading lines whose fields have their own separators or widths. */
import {
  encode,
  GRAMMAR,
  kernel,
  placeBytes,
  placeStructs,
  type Region,
  release,
  STEP,
} from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { CELL_SIZE } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import { type Field, fieldLabel } from "../fields.ts";
import type { InputFormat, Layout, Span, Splitter } from "../_format.ts";
import { keepsBlankLines } from "./scalar.ts";
import { isWebShape } from "./web_shape.ts";

/** A field's separator. A line end after the last field is implied, so it may be left in. */
function separatorOf(fields: readonly Field[], index: number): string {
  const separator = fields[index].separator ?? "";
  return index === fields.length - 1 ? separator.replace(/\r?\n$/, "") : separator;
}

export function explainStep(fields: readonly Field[], index: number): string {
  if (index === fields.length) {
    return "the line goes on after the last column; add X for the rest, or remove nox";
  }
  const { width } = fields[index];
  const separator = `'${separatorOf(fields, index)}'`;
  const label = fieldLabel(fields, index);
  if (width === undefined) {
    return `the line ends without the ${separator} that should follow ${label}`;
  }
  if (index === 0 && width === 0) return `the line does not start with ${separator}`;
  if (separatorOf(fields, index) === "") {
    return `the line is too short for the ${width} bytes of ${label}`;
  }
  return `the ${width} bytes of ${label} are not followed by ${separator}`;
}

class DividedSplitter implements Splitter {
  private readonly regions: Region[] = [];
  private readonly grammar: number;

  constructor(private readonly layout: Layout) {
    const { fields, targets, options } = layout;
    const steps = fields.map((field, index) => {
      const separator = encode(separatorOf(fields, index));
      return {
        width: field.width ?? -1,
        separator: this.hold(placeBytes(separator)),
        separatorLength: separator.length,
        escapes: field.escape !== undefined,
        cell: targets[index] < 0 ? -1 : targets[index] * CELL_SIZE,
      };
    });
    this.grammar = this.hold(placeStructs(GRAMMAR, [{
      newline: options.newline,
      keepsBlankLines: keepsBlankLines(fields),
      refusesExtra: options.refusesExtra,
      steps: this.hold(placeStructs(STEP, steps)),
      stepCount: fields.length,
      isWebLog: isWebShape(
        fields.map(({ width }, index) => ({ width, separator: separatorOf(fields, index) })),
        options.newline,
      ),
    }]));
  }

  private hold(region: Region): number {
    this.regions.push(region);
    return region.start;
  }

  split({ from, stop, end }: Span, batch: Batch): number {
    return batch.lend(
      from,
      (shared) => kernel.scanDivided(this.grammar, shared, from, stop, end),
      (step) => explainStep(this.layout.fields, step),
    );
  }

  dispose(): void {
    this.regions.forEach(release);
  }
}

export const DIVIDED_INPUT: InputFormat = {
  syntax: "div",
  help: "Fields between the separators that -d gives as sep:Text. Implied by sep:.",
  text: true,
  isDivisible: () => true,
  checkFields(fields) {
    fields.forEach((field, index) => {
      if (separatorOf(fields, index).includes("\n")) {
        throw usageError("a separator cannot hold a line end: a record is one line");
      }
      if (index < fields.length - 1 && field.width === undefined && field.separator === undefined) {
        throw usageError(`${fieldLabel(fields, index)} needs a sep: after it, or an n= attribute`);
      }
    });
  },
  createSplitter: (layout) => new DividedSplitter(layout),
};

export const FIXED_INPUT: InputFormat = {
  ...DIVIDED_INPUT,
  syntax: "fix",
  help: "Fields of the lengths that -d gives as n=Length, with nothing between them.",
  checkFields(fields) {
    fields.forEach((field, index) => {
      if (field.separator !== undefined) {
        throw usageError("sep: belongs to the div format; remove fix from -f");
      }
      if (index < fields.length - 1 && field.width === undefined) {
        throw usageError(`${fieldLabel(fields, index)} needs its length, as in s,n=8:name`);
      }
    });
  },
};
