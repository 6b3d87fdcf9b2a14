/** Reads and writes records in this process. Text here has one character for each byte. */
import { Attributes, splitAttributes } from "../../../core/cli/_attributes.ts";
import { parseFields } from "../../../core/formats/fields.ts";
import { Input } from "../../../core/formats/input.ts";
import { INPUT_ATTRIBUTES } from "../../../core/formats/_input_help.ts";
import { planSources } from "../../../core/formats/_input_plan.ts";
import { createWriter, planDestination } from "../../../core/formats/_output_plan.ts";
import { OutputBuffer } from "../../../core/memory/_output_buffer.ts";
import { cellOf, readCell, rowsOf } from "../../../core/values/_rows.ts";
import { assert } from "../../support/assert.ts";

export const toBytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const toText = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");

/** A source that gives its bytes in pieces of these sizes, over and over. */
export function sourceOf(content, sizes = [Infinity]) {
  let offset = 0;
  let turn = 0;
  const read = (into) => {
    const size = Math.min(sizes[turn++ % sizes.length], into.length, content.length - offset);
    into.set(content.subarray(offset, offset += size));
    return size;
  };
  return { read, close() {} };
}

/** Each record of `text` as `{ line, values }`, or as `{ line, bad: true }`. */
export async function readRecords(text, attributes, specs, sizes) {
  const list = new Attributes(splitAttributes(attributes), INPUT_ATTRIBUTES);
  const [plan] = planSources(["test"], list, parseFields(specs));
  const open = () => Promise.resolve(sourceOf(toBytes(text), sizes));
  const input = await Input.prepare([{ ...plan, open }]);
  const reader = await input.read(0);
  const records = [];
  for (let taken = await reader.next(); taken; taken = await reader.next()) {
    const { batch, place } = taken;
    assert.equal(place.record, records.length + 1);
    for (let row = 0; row < batch.count; row++) {
      const line = place.line + reader.parser.countLines(batch.textStart, batch.recordOf(row));
      const values = input.columns.map(({ type }, column) => {
        const value = readCell(type, cellOf(batch, row, column));
        return value instanceof Uint8Array ? toText(value) : value;
      });
      records.push(batch.problems.has(row) ? { line, bad: true } : { line, values });
    }
  }
  reader.close();
  return records;
}

/** The output for rows of values, whose columns are called c0, c1 and so on. */
export function writeRecords(types, rows, attributes) {
  const columns = types.map((type, index) => ({ type, label: `c${index}` }));
  const writer = createWriter({ ...planDestination("-", splitAttributes(attributes)), columns });
  const out = new OutputBuffer();
  writer.begin(out);
  const values = rows.map((row) =>
    row.map((value) => typeof value === "string" ? toBytes(value) : value)
  );
  for (const batch of rowsOf(types, values)) writer.write(batch, out);
  const text = out.take().map(toText).join("");
  out.dispose();
  return text;
}

/**
 * Checks cases of the form `[text, attributes, specs, ...rows]`, read whole and a byte at a time. A
 * row is its values between bars, or if it is bad, `!` and its line.
 */
export async function checkRows(format, cases) {
  for (const [text, attributes, specs, ...expected] of cases) {
    for (const size of [Infinity, 1]) {
      const records = await readRecords(text, `${format},${attributes}`, specs.split(" "), [size]);
      const rows = records.map(({ line, values }) => values?.join("|") ?? `!${line}`);
      assert.deepEqual({ text, specs, size, rows }, { text, specs, size, rows: expected });
    }
  }
}
