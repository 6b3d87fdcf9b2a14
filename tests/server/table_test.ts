/** How a table lies in memory. The model test covers what it holds. */
import { StoredColumn } from "../../core/store/_column.ts";
import { parseSpec } from "../../core/udb/_spec_file.ts";
import { cellOf, readCell, RowBuffer, rowsOf } from "../../core/values/_rows.ts";
import { cluster } from "../../server/table/cluster.ts";
import { sortRuns } from "../../server/table/sort_runs.ts";
import { Table } from "../../server/table/table.ts";
import { Threads } from "../../server/threads/threads.ts";
import { assert } from "../support/assert.ts";

Deno.test("a column is as narrow as its values allow, and gives them back exactly", () => {
  const steps = {
    I: [[255, 1], [256, 2], [65535, 2], [65536, 4], [2 ** 32 - 1, 4]],
    IS: [[-128, 1], [127, 1], [128, 2], [-32768, 2], [-32769, 4], [-(2 ** 31), 4]],
    L: [[255, 1], [2 ** 32 - 1, 4], [2 ** 32, 8], [2n ** 64n - 1n, 8]],
    LS: [[-1, 1], [-200, 2], [-(2 ** 31), 4], [2 ** 31, 8], [-(2n ** 63n), 8]],
    F: [[0, 1], [-1.28, 1], [0.07, 1], [99.91, 2], [-21474836.48, 4], [0.001, 8]],
  };
  const odd = [-0, NaN, Infinity, 21474836.48, 0.1 + 0.2, 5e-324];
  const cases = [...Object.entries(steps), ...odd.map((value) => ["F", [[1, 1], [value, 8]]])];
  for (const [type, values] of cases) {
    const column = StoredColumn.empty(type, { shared: true, narrow: true });
    const cells = new RowBuffer(1);
    values.forEach(([value, width], row) => {
      column.reserve(row + 1);
      for (const { start } of rowsOf([type], [[value]])) column.write(row, start, 8, 1);
      assert.equal(column.width, width, `${type} ${value}`);
      column.read(Int32Array.from(values.keys()).subarray(0, row + 1), cells.start, cells.stride);
      values.slice(0, row + 1).forEach(([expected], earlier) => {
        assert.equal(column.valueAt(earlier), expected);
        assert.equal(readCell(type, cellOf(cells, earlier, 0)), expected);
      });
    });
  }
});

Deno.test("a small import and a second order touch only the keys with new rows", async () => {
  const threads = new Threads(undefined, () => 1);
  const table = new Table(parseSpec("@PKey: i:id @Table:t i:time").schema.tables[0]);
  const add = (keys, time) => {
    for (const rows of rowsOf(["I"], keys.map(() => [time]))) {
      table.add(rows, Int32Array.from(keys));
    }
  };
  const order = () => cluster(table, 100, threads).then(() => sortRuns(table, [0], {}, threads));
  const timesOf = (key) => [
    ...table.store.columns[0].values.subarray(table.runs.begins[key], table.runs.ends[key]),
  ];
  for (const time of [30, 10, 20]) add([...Array(100).keys()], time);
  await order();
  const begins = table.runs.begins.slice();
  // Only a sort that looks at key 9 again would mend this.
  table.store.columns[0].values[begins[9]] = 99;
  add([7, 7], 15);
  await order();
  await order();
  assert.deepEqual([7, 8, 9].map(timesOf), [[10, 15, 15, 20, 30], [10, 20, 30], [99, 20, 30]]);
  assert.deepEqual([...begins.keys()].filter((key) => begins[key] !== table.runs.begins[key]), [7]);
});
