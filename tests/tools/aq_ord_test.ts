import { checkFailures, checkOutputs } from "../support/commands.ts";
import { check, fc } from "../support/property.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = {
  in: "1,b,2.5,::1\n2,B,-1,10.0.0.2\n3,a,nan,9.0.0.1\n4,b,-1,\n",
  odd: "1,a\n3,c\n5,c\n",
  even: "2,a\n4,c\n",
  bad: "2,b\nx,y\n1,a\n",
  empty: "",
};
const ORD = "aq_ord -f in -d i:n s:s f:f ip:ip";
const SPEC = "-d i:n s:s";
const N = "-notitle -c n | xargs";

Deno.test("records are sorted, stably", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [`${ORD} -sort s ${N}`, "2 3 1 4"],
    [`${ORD} -sort,ncas S ${N}`, "3 1 2 4"],
    [`${ORD} -sort,dec s ${N}`, "1 4 3 2"],
    [`${ORD} -dec -sort s ${N}`, "1 4 3 2"],
    [`${ORD} -sort s f ${N}`, "2 3 4 1"],
    [`${ORD} -sort f ${N}`, "2 4 1 3"],
    [`${ORD} -sort ip ${N}`, "4 3 2 1"],
    [`${ORD} -sort ip -blk 1 ip ${N}`, "4 3 2 1"],
    [`aq_ord -f even ${SPEC} -sort,dec n -c s -o - -c n`, '"s"', '"n"', '"c"', "4", '"a"', "2"],
    [
      `aq_ord -f even ${SPEC} -sort,dec n -o,aq x -o,tsv y; aq_cat -f,aq x; cat y`,
      ...['"n","s"', '4,"c"', '2,"a"', "n\ts", "4\tc", "2\ta"],
    ],
    [`${ORD} -sort s -o,table,notitle - -c n s | xargs`, "2 B 3 a 1 b 4 b"],
    ["seq 2000000 -1 1 | aq_ord -d i:n -sort n -o,notitle big; seq 2000000 | cmp - big"],
    [`aq_ord -f empty ${SPEC} -sort n`, '"n","s"'],
    [`aq_ord -f,eok,qui bad ${SPEC} -sort n -notitle -c n -stat`, "1", "2", "aq_ord: rec=3 err=1"],
    [`${ORD} -sort n -blk 1 t -o never -test; test ! -e never -a ! -e t-1.bin`],
  ]);
});

Deno.test("blocks are saved, and sorted inputs merged", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [`${ORD} -sort s -blk 2 a ${N}; ls a-*`, "2 3 1 4", "a-1.bin", "a-2.bin"],
    [`${ORD} -sort s -blk_only 3 b; aq_cat -f,aq b-1.bin ${N}`, "2 3 1"],
    [
      `${ORD} -sort s -blk_only 3 c; aq_ord -f,bin c-*.bin -d i:n s:s X X -sort,mrg s ${N}`,
      "2 3 1 4",
    ],
    [
      `${ORD} -sort s -blk_only 2 d; ${ORD} -sort s -blk_only 9 d`,
      "aq_ord: d-2.bin is left from an earlier run; remove it before merging",
    ],
    [`aq_ord -f empty ${SPEC} -sort n -blk 5 e; test ! -e e-1.bin`, '"n","s"'],
    [
      `seq 450 -1 1 | aq_ord -d i:n -sort n -blk 1 m -notitle | cmp - <(seq 450); ls m-* | wc -l`,
      "450",
    ],
    [`aq_ord -f even empty <(cat odd) ${SPEC} -sort,mrg s ${N}`, "2 1 4 3 5"],
    [`aq_ord -f,eok,qui bad ${SPEC} -sort,mrg,dec n -stat -o /dev/null`, "aq_ord: rec=3 err=1"],
  ]);
});

Deno.test("an interrupted merge leaves only the blocks", async () => {
  await using dir = new Workdir();
  // The last pass cannot end, as its output is a pipe that nobody reads.
  const script = `mkfifo out; exec 3<> out
    seq 201000 | aq_ord -d i:n -sort n -blk 1000 'a *' -o out & pid=$!
    until test -e "a *-$pid-merged-2.bin"; do sleep 0.02; done
    kill $pid; wait $pid || true
    for try in $(seq 200); do ls | grep -q merged || break; sleep 0.05; done; ls a* | wc -l`;
  await checkOutputs(dir, [[`{ ${script}; } 2>/dev/null`, "201"]]);
});

Deno.test("mistakes are named", async () => {
  await using dir = new Workdir({ ...FILES, "p-2.bin": "1,a\n" });
  await checkFailures(dir, [
    [ORD, 2, "-sort is missing"],
    [`${ORD} -sort n -sort s`, 2, "give -sort once"],
    [`${ORD} -sort nope`, 2, 'no column "nope"'],
    [`${ORD} -sort,desc n`, 2, 'unknown attribute "desc"'],
    [`${ORD} -sort n -blk 0 p`, 2, "at least 1 record"],
    [`${ORD} -sort n -blk many p`, 2, "takes a whole number"],
    [`${ORD} -sort,mrg n -blk 1 p`, 2, "exclude each other"],
    [`${ORD} -sort n -blk 1 p -blk_only 1 p`, 2, "give one -blk"],
    [`${ORD} -sort n -blk_only 1 p -o x`, 2, "remove -o and -c"],
    [`${ORD} -sort n -o - -o,table -`, 2, "a table cannot take turns"],
    ["seq 500000 | aq_ord -d i:n -sort n -o /dev/full", 22, "cannot write to /dev/full"],
    [`${ORD} -sort n -o in`, 2, "is also the input"],
    [`${ORD} -sort n -blk 1 q -o ./q-1.bin`, 2, "a block would overwrite"],
    [`aq_ord -f p-2.bin ${SPEC} -sort n -blk 1 p`, 2, "a block would overwrite p-2.bin"],
    [`${ORD} -sort n -blk 1 missing/p`, 21, "cannot create missing/p-1.bin"],
    [`aq_ord -f bad ${SPEC} -sort n`, 13, "bad line 2: column n"],
    [`aq_ord -f,eok odd in ${SPEC} -sort,mrg s`, 13, "in line 2: this record belongs before"],
    [`AQ_BLOCK_SIZE=4 aq_ord -f in ${SPEC} -sort,mrg,ncas s`, 13, "in line 3: this record"],
  ]);
});

Deno.test("rows that span pages of the store come out whole", async () => {
  await using dir = new Workdir();
  await checkOutputs(dir, [[
    `for n in {1..7}; do (echo -n $n,; head -c 11500000 /dev/zero | tr '\\0' $n; echo) > $n; done
    aq_ord -f 3 6 1 7 5 2 4 ${SPEC} -sort n -o,notitle,noq - | cmp - <(cat {1..7})
    aq_ord -f 3 6 1 7 5 2 4 ${SPEC} -sort n -blk 6 b -o,notitle,noq - | cmp - <(cat {1..7})`,
  ]]);
});

const compare = (first, second) => first < second ? -1 : Number(first > second);
const COLUMNS = {
  s: fc.string({ unit: fc.constantFrom("a", "A", "b", "_", ",", '"', "\n"), maxLength: 5 }),
  is: fc.oneof(fc.integer({ min: -2, max: 2 }), fc.integer()),
  l: fc.oneof(fc.bigInt(0n, 3n), fc.bigInt(0n, 2n ** 64n - 1n)),
  f: fc.integer({ min: -99, max: 99 }).map((value) => value / 4),
};
const printed = (value) =>
  typeof value === "string" && value !== "" ? `"${value.replaceAll('"', '""')}"` : value;
const textOf = (rows) =>
  rows.map((row) => `${Object.values(row).map(printed).join(",")}\n`).join("");

Deno.test("every mode gives what a stable Array sort gives, on one thread or many", async () => {
  const records = await fc.sample(fc.record(COLUMNS), { seed: 1, numRuns: 5000 });
  const rows = records.map((record, row) => ({ ...record, row }));
  await using dir = new Workdir({ f: textOf(rows) });
  const keyLists = fc.shuffledSubarray(Object.keys(COLUMNS), { minLength: 1, maxLength: 3 });
  const attributeLists = fc.subarray(["dec", "ncas"]);
  const property = fc.asyncProperty(keyLists, attributeLists, async (keys, attributes) => {
    const fold = (value) => attributes.includes("ncas") ? value.toLowerCase?.() ?? value : value;
    const sign = attributes.includes("dec") ? -1 : 1;
    const sorted = rows.toSorted((first, second) =>
      sign * keys.reduce((order, key) => order || compare(fold(first[key]), fold(second[key])), 0)
    );
    dir.write("sorted", textOf(sorted));
    const sort = `aq_ord -d s:s is:is l:l f:f i:row -notitle -sort,${attributes} ${keys.join(" ")}`;
    await checkOutputs(dir, [
      [`${sort} -f f -threads 1 | cmp - sorted`],
      [`AQ_BLOCK_SIZE=127 ${sort} -f f -threads 3 | cmp - sorted`],
      [`cat f | AQ_BLOCK_SIZE=127 ${sort} -threads 2 -blk 1501 b | cmp - sorted`],
    ]);
  });
  await check(property, 3);
});

Deno.test("many files, ties and uneven rows are sorted alike on threads, to two outputs", async () => {
  const rows = Array.from({ length: 6000 }, (_, row) => ({
    key: row % 3 === 0 ? 7 : row * 7919 % 5000 * 1000,
    text: "x".repeat(row % 300 === 0 ? 3000 : 1),
    row,
  }));
  const sorted = rows.toSorted((first, second) => first.key - second.key);
  await using dir = new Workdir({
    ...Object.fromEntries(
      [0, 1, 2, 3, 4, 5].map((n) => [`f${n}`, textOf(rows.slice(n * 1000, (n + 1) * 1000))]),
    ),
    all: textOf(sorted),
    numbers: textOf(sorted.map(({ row }) => ({ row }))),
  });
  await checkOutputs(dir, [[
    `gzip f?
    AQ_BLOCK_SIZE=512 aq_ord -threads 3 -f f?.gz -d i:key s:text i:row -sort key \\
      -o,notitle a -o,notitle b -c row
    cmp a all; cmp b numbers`,
  ]]);
});
