/** Files of JSON records as one table. The start of the first file tells the columns. */
import { sourceOver, takeSample } from "../formats/detection.ts";
import { Input, jsonKeys, keyedField, type SourcePlan, titleOf } from "../formats/mod.ts";
import { decoded, inputName, openSource, readFailure } from "../io/mod.ts";
import { COMMA, decode, LINE_FEED, textOf, words } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { cellOf } from "../values/mod.ts";
import { ColumnFacts } from "./_column_facts.ts";
import { tooManyColumns } from "./_failures.ts";
import { type Loader, MOST_COLUMNS, type RowTable, type SqlColumn } from "./_table.ts";
import { typeOfValues } from "./_text_shape.ts";
import { readerOptions, type TextOptions } from "./_text_table.ts";

/** The values of each column in the good records of `head`. */
async function sampleValues(plan: SourcePlan, head: Uint8Array): Promise<string[][]> {
  const input = await Input.prepare([{ ...plan, open: () => Promise.resolve(sourceOver(head)) }]);
  const reader = await input.read(0);
  const values = plan.fields.map((): string[] => []);
  for (let taken = await reader.next(); taken !== undefined; taken = await reader.next()) {
    const { batch } = taken;
    for (let row = 0; row < batch.count; row++) {
      values.forEach((list, column) => {
        const word = cellOf(batch, row, column) >> 2;
        list.push(textOf(words[word], words[word + 1]));
      });
    }
  }
  reader.close();
  return values;
}

export async function jsonRows(
  paths: readonly string[],
  text: TextOptions,
): Promise<Pick<RowTable, "columns" | "load">> {
  const [path, ...others] = paths;
  const name = inputName(path);
  const { sample, source } = await decoded(await openSource(path), text.encoding, true)
    .then((source) => takeSample(source, { mayStall: false, skippedLines: 0, skippedBytes: 0 }))
    .catch((error) => Promise.reject(readFailure(name, error)));
  const keys = jsonKeys([sample.head, ...sample.spots].map((piece) => decode(piece).trim()));
  if (keys.length === 0) {
    if (decode(sample.head).trim() === "" && others.length > 0) return jsonRows(others, text);
    if (/^\s*(\[\s*\]\s*)?$/.test(decode(sample.head))) {
      return {
        columns: [],
        load: () => Promise.resolve(),
      };
    }
    const isCutShort = !sample.isWhole && !sample.head.includes(LINE_FEED);
    const problem = isCutShort
      ? `its first record is longer than ${sample.head.length} bytes; write a record on each line`
      : "no JSON record was found at its start";
    throw new ToolError(Exit.inputProcessing, `${name}: ${problem}`);
  }
  if (keys.length > MOST_COLUMNS) throw tooManyColumns(name);
  const fields = keys.map((key, index) => keyedField(`c${index + 1}`, key));
  const options = {
    ...readerOptions(text),
    format: "jsn",
    separator: COMMA,
    lenient: undefined,
    refusesExtra: false,
  };
  const first = { path, fields, options: { ...options, encoding: "utf-8" }, isDetected: true };
  const values = await sampleValues(first, sample.head);
  const columns = keys.map((key, index): SqlColumn => {
    const found = typeOfValues(values[index]);
    // A key may have had its only numbers further on in the file.
    const numeric = found === "text" && key.hasValue ? "real" : found;
    const type = key.isText || text.asText ? "text" : numeric;
    const facts = text.asText ? undefined : new ColumnFacts(type, values[index]);
    return { name: titleOf(key) || fields[index].name!, type, facts };
  });
  const load = async (loader: Loader) => {
    // A query that picks some columns does not miss a key that the sample lacked.
    const takesAll = loader.wanted.length === columns.length;
    const extra = { refusesExtra: takesAll, warnsOfExtra: takesAll };
    const input = await Input.prepare([
      { ...first, options: { ...first.options, ...extra }, open: () => Promise.resolve(source) },
      ...others.map((path) => ({ ...first, path, options: { ...options, ...extra } })),
    ]);
    await loader.take(input);
  };
  return { columns, load };
}
