import { sourceOver } from "../../../core/formats/_detect/sample.ts";
import { Kind, KIND_COUNT, kindOf } from "../../../core/formats/_detect/value_kind.ts";
import { parseFields } from "../../../core/formats/fields.ts";
import { Input } from "../../../core/formats/input.ts";
import { Window } from "../../../core/io/_window.ts";
import { scratch } from "../../../core/memory/_arena.ts";
import { encode } from "../../../core/memory/_text.ts";
import { mergeProfiles } from "../../../core/profile/_profile.ts";
import { profileInputs } from "../../../core/profile/_profile_input.ts";
import { rawBytes, readRaw } from "../../../core/profile/_raw.ts";
import { fullColumns, specOf } from "../../../core/profile/_spec.ts";
import { groupOf, summarize } from "../../../core/profile/_summary.ts";
import { jsonReport } from "../../../tools/loginf/json_report.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { CELLS, csvOf, planText, profileText } from "./support.ts";

const trimmed = (text) => text.replace(/^[ \t]+|[ \t]+$/g, "");
const kindOfText = (text) => kindOf(scratch.add(encode(trimmed(text))), scratch.top);

/** Rows whose columns each hold a sort or two of text. Some rows are cut short. */
const TABLES = fc.array(fc.subarray(CELLS, { minLength: 1, maxLength: 2 }), {
  minLength: 1,
  maxLength: 5,
}).chain((columns) => {
  const row = fc.tuple(...columns.map((sorts) => fc.oneof(...sorts)));
  const cut = fc.tuple(row, fc.nat(40)).map(([cells, length]) => cells.slice(0, length + 1));
  return fc.array(cut, { minLength: 1, maxLength: 20 });
});

async function throughRaw(profile) {
  const window = new Window(sourceOver(await rawBytes(profile)), "raw", 4096);
  return await readRaw(window, "raw").finally(() => window.close());
}

/** As blanks these change no range, but they are so many that the sketch takes over. */
const FILLER = Array.from(
  { length: 1025 },
  (_, n) => n.toString(2).replaceAll("0", " ").replaceAll("1", "\t"),
);

Deno.test("the kernel counts kinds, ranges and values as a plain model does", async () => {
  const cells = fc.subarray(CELLS, { minLength: 1, maxLength: 2 })
    .chain((sorts) => fc.array(fc.oneof(...sorts), { minLength: 1, maxLength: 80, size: "max" }));
  await check(
    fc.asyncProperty(cells, fc.boolean(), async (own, isSketched) => {
      const texts = isSketched ? [...FILLER, ...own] : own;
      // Quotes keep the blanks, and the word keeps detection from finding a notation.
      const text = [...texts, "word"].map((text) => `x,"${text.replaceAll('"', '""')}"\n`).join("");
      const { columns: [, column], profile } = summarize(await profileText(text));
      const kinds = Array(KIND_COUNT).fill(0);
      for (const text of [...texts, "word"]) kinds[kindOfText(text)]++;
      assert.deepEqual(column.tallies.slice(0, KIND_COUNT).map(({ count }) => count), kinds);
      assert.equal(profile.statistics.lengths.sum, encode(text).length);
      assert.equal(column.lengths.sum, encode(`${texts.join("")}word`).length);
      if (!isSketched) assert.equal(column.unique, new Set(texts).size + 1);

      for (let kind = Kind.unsigned31; kind <= Kind.float; kind++) {
        const values = own.filter((text) => kindOfText(text) === kind && /\d/.test(text))
          .map((text) => kind === Kind.float ? Number(text) + 0 : BigInt(text))
          .sort((first, second) => first < second ? -1 : 1);
        const { least, most } = groupOf(column, [kind]).range ?? {};
        assert.deepEqual([least, most].map(String), [values.at(0), values.at(-1)].map(String));
      }
    }),
    120,
  );
});

Deno.test("the merged raw results of the parts give the report of the whole", async () => {
  // The first column takes the count of values past what is kept exactly, or close to it.
  const counts = fc.oneof(fc.nat(30), fc.integer({ min: 1020, max: 1028 }), fc.nat(4000));
  const cuts = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), { minLength: 1, maxLength: 3 });
  const attributes = ["csv", "notitle", "qui", "trm", "decimal=."];
  const reportOf = (profile) =>
    jsonReport(summarize(profile), 0, true).replace(/"Source Files.*/, "");
  await check(
    fc.asyncProperty(TABLES, counts, cuts, async (table, count, shares) => {
      const rows = Array.from(
        { length: count + table.length },
        (_, row) => [`k${row % (count + 1)}`, ...table[row % table.length]],
      );
      const ends = [0, ...shares.sort((a, b) => a - b), 1].map((share) =>
        Math.floor(share * rows.length)
      );
      const parts = [];
      for (let part = 1; part < ends.length; part++) {
        const text = csvOf(rows.slice(ends[part - 1], ends[part]));
        parts.push(await throughRaw(await profileText(text, attributes)));
      }
      const whole = await profileText(csvOf(rows), attributes);
      const grouped = (profile) => profile.reading.fields.some(({ grouping }) => grouping);
      fc.pre(![whole, ...parts].some(grouped));
      assert.equal(reportOf(parts.reduce(mergeProfiles)), reportOf(whole));
    }),
    25,
  );
});

Deno.test("the column spec reads every record of its own file", async () => {
  const title = fc.oneof(fc.constantFrom("", "a", "A", "1st", "é b", "x".repeat(40)), fc.string());
  const titles = fc.array(title, { maxLength: 5 }).map((titles) => ["id", ...titles]);
  await check(
    fc.asyncProperty(titles, TABLES, async (titles, rows) => {
      const text = csvOf([titles, ...rows]);
      const summary = summarize(await profileText(text, ["csv", "title", "qui"]));
      const fields = parseFields(specOf(summary, fullColumns(summary)));
      const attributes = summary.profile.reading.option.split(",").slice(1);
      const reader = await (await Input.prepare([planText(text, attributes, fields)])).read(0);
      let count = 0;
      for (let taken = await reader.next(); taken !== undefined; taken = await reader.next()) {
        assert.deepEqual([...taken.batch.problems], []);
        count += taken.batch.count;
      }
      reader.close();
      assert.equal(count, summary.rows);
    }),
    150,
  );
});

Deno.test("unique counts are exact up to 1,024, and then within 2%", async () => {
  const forms = [(n) => n, (n) => `user${n}@example.com`, (n) => `${"-".repeat(40)}${n}.html`];
  for (const count of [1, 1024, 1025, 3000, 40_000, 170_000]) {
    const lines = Array.from(
      { length: count + 50 },
      (_, n) => forms.map((form) => form(n % count)),
    );
    for (const { unique } of summarize(await profileText(`${lines.join("\n")}\n`)).columns) {
      assert.ok(
        Math.abs(unique - count) <= (count <= 1024 ? 0 : count * 0.02),
        `${unique} for ${count}`,
      );
    }
  }
});

Deno.test("a sample gives the names and types of the columns", async () => {
  const text = "Zip;Unit price;n\n01234;1,5;3\n90210;20,25;4\n10001;7;-5\n";
  const source = { ...planText(text, []), limit: 2 };
  const summary = summarize(await profileInputs([source], { threads: 1, verbose: false }));
  const found = {
    columns: summary.columns.map(({ field: { name, type } }) => ({ name, type })),
    option: summary.profile.reading.option,
    spec: specOf(summary, summary.columns),
  };
  assert.deepEqual(found, {
    columns: [{ name: "Zip", type: "S" }, { name: "Unit_price", type: "F" }, {
      name: "n",
      type: "I",
    }],
    option: "-f,csv,sep=';',+1,noblank",
    spec: ["S:Zip", "F,decimal=,:Unit_price", "I:n"],
  });
});
