/** Splits the lines of a log by the first of its templates that fits. */
import {
  bytes,
  encode,
  GRAMMAR,
  GUARD,
  kernel,
  ListPart,
  placeBytes,
  placeStructs,
  type Region,
  release,
  STEP,
  TEMPLATE,
} from "../../memory/mod.ts";
import { CELL_SIZE, cellOf, sameName } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import { explainStep } from "../_delimited/divided.ts";
import { isWebShape } from "../_delimited/web_shape.ts";
import type { Layout, Span, Splitter } from "../_format.ts";
import { type Slot, type SlotKind, type Template, traitsOf } from "./template.ts";

const VECTOR_SIZE = 16;
const BYTE_RANGES: Readonly<Record<string, string>> = {
  "9": "09",
  "A": "Az",
  "?": "\x00\xff",
};

/** The `ranges` of the kernel's `Guard`. */
function rangesOf(start: string): Uint8Array {
  const ranges = [...start.padEnd(VECTOR_SIZE, "?")].map((mark) =>
    BYTE_RANGES[mark] ?? mark + mark
  );
  return Uint8Array.from([0, 1].flatMap((side) => ranges.map((range) => range.charCodeAt(side))));
}

/** For each field of a web log, the kinds whose guards the kernel's short cut implies. */
const USUAL_KINDS: readonly (readonly SlotKind[])[] = [
  ["client"],
  ["unset"],
  [],
  ["webTime"],
  [],
  ["status"],
  ["size"],
];

function isUsualAt({ kind, traits }: Slot, index: number): boolean {
  const kinds = ["text", "escaped", "value", ...USUAL_KINDS[index] ?? []];
  return kinds.includes(kind) && (traits === undefined || kind === "size");
}

export class TemplateSplitter implements Splitter {
  private readonly regions: Region[] = [];
  private readonly texts = new Map<string, number>();
  private readonly placed: number;
  private readonly zero = this.placeText("0");
  private readonly statusColumns: number[];
  private readonly sizeColumns: number[];
  /** The columns that the first template leaves empty. */
  private readonly absentColumns: number[];

  /** It stops before a line that starts with the byte `directive`. */
  constructor(
    private readonly layout: Layout,
    private readonly templates: readonly Template[],
    private readonly directive = -1,
  ) {
    this.placed = this.hold(placeStructs(TEMPLATE, templates.map((each) => this.place(each))));
    const columnsOf = (slots: readonly Slot[]) =>
      [...new Set(slots.map((slot) => this.columnOf(slot)))].filter((column) => column >= 0);
    const { slots } = templates[0];
    // While its type is being detected, a field is still a string.
    const isNumber = (slot: Slot) =>
      layout.options.detected !== undefined || layout.fields[this.fieldOf(slot)]?.type !== "S";
    this.statusColumns = columnsOf(slots.filter(({ kind }) => kind === "status"));
    this.sizeColumns = columnsOf(slots.filter((slot) => slot.kind === "size" && isNumber(slot)));
    const filled = columnsOf(slots);
    this.absentColumns = layout.targets.filter((column) => column >= 0 && !filled.includes(column));
  }

  split({ from, stop, end }: Span, batch: Batch): number {
    const firstRow = batch.count;
    if (this.absentColumns.length > 0) {
      bytes.fill(0, cellOf(batch, firstRow, 0), cellOf(batch, batch.capacity, 0));
    }
    const { placed, templates: { length }, directive } = this;
    const next = batch.lend(
      from,
      (shared) => kernel.scanLogLines(placed, length, directive, shared, from, stop, end),
      (fault) => this.explain(fault | 0),
    );
    const rowsEnd = cellOf(batch, batch.count, 0);
    for (const column of this.statusColumns) {
      kernel.dropLeadingZeros(cellOf(batch, firstRow, column), rowsEnd, batch.stride);
    }
    for (const column of this.sizeColumns) {
      kernel.replaceDashes(cellOf(batch, firstRow, column), rowsEnd, batch.stride, this.zero);
    }
    return next;
  }

  dispose(): void {
    this.regions.forEach(release);
  }

  private explain(fault: number): string {
    const { slots } = this.templates[0];
    const { name } = this.layout.options.log!;
    const format = name === undefined ? "-log_format" : `the ${name} format`;
    if (fault < 0) return `the line does not fit ${format} at column ${slots[~fault].name}`;
    if (fault === slots.length) return `the line goes on after the last field of ${format}`;
    return explainStep(slots.map((slot) => ({ ...slot, width: traitsOf(slot).width })), fault);
  }

  private fieldOf({ name: wanted }: Slot): number {
    if (wanted === undefined) return -1;
    const { fields, options } = this.layout;
    // Beside a JSON payload, a key is a path into that.
    const takesKeys = options.log!.syntax !== "cri json";
    return fields.findIndex(({ name, key }) =>
      name !== undefined && sameName(takesKeys ? key ?? name : name, wanted)
    );
  }

  private columnOf(slot: Slot): number {
    return this.layout.targets[this.fieldOf(slot)] ?? -1;
  }

  private hold(region: Region): number {
    this.regions.push(region);
    return region.start;
  }

  private placeText(text: string): number {
    if (!this.texts.has(text)) this.texts.set(text, this.hold(placeBytes(encode(text))));
    return this.texts.get(text)!;
  }

  private place({ slots, isOpen }: Template): { grammar: number; guards: number } {
    const steps = slots.map((slot) => {
      const { width = -1, escapes = false } = traitsOf(slot);
      const column = this.columnOf(slot);
      return {
        width,
        separator: this.placeText(slot.separator),
        separatorLength: encode(slot.separator).length,
        escapes,
        cell: column < 0 ? -1 : column * CELL_SIZE,
      };
    });
    const guards = slots.map((slot) => {
      const { start, forbidden, list = "None", keepsCloser = false } = traitsOf(slot);
      const isMoot = forbidden === undefined || slot.separator.startsWith(forbidden);
      return {
        ranges: start === undefined ? 0 : this.hold(placeBytes(rangesOf(start))),
        forbidden: isMoot ? -1 : forbidden.charCodeAt(0),
        list: ListPart[list],
        kept: Number(keepsCloser),
      };
    });
    const grammar = placeStructs(GRAMMAR, [{
      newline: this.layout.options.newline,
      keepsBlankLines: false,
      refusesExtra: !isOpen || this.layout.options.refusesExtra,
      steps: this.hold(placeStructs(STEP, steps)),
      stepCount: slots.length,
      isWebLog: this.directive < 0 && slots.every(isUsualAt) &&
        isWebShape(slots, this.layout.options.newline),
    }]);
    return { grammar: this.hold(grammar), guards: this.hold(placeStructs(GUARD, guards)) };
  }
}
