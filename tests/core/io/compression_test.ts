import { decompressed, unpacked } from "../../../core/io/_compression.ts";
import { assert } from "../../support/assert.ts";
import { testCommands } from "../../support/commands.ts";
import { check, fc } from "../../support/property.ts";
import { Workdir } from "../../support/workdir.ts";
import { sourceOf, toText } from "../formats/support.ts";

async function readAll(source, size) {
  const into = new Uint8Array(size);
  let text = "";
  for (let count; (count = await source.read(into)) > 0;) text += toText(into.subarray(0, count));
  return text;
}

const unpack = async (content, sizes, size = 4096) =>
  await readAll(await unpacked(sourceOf(content, sizes)), size);

/** Each command, and whether its outputs may be joined. */
const PACKERS = [
  ["gzip -c text", true],
  ["zstd -c text", true],
  ["bzip2 -1 -c text", true],
  ["xz -0 -c text", true],
  ["xz -0 -C sha256 --block-size=2000 -c text", true],
  ["lz4 -c text", true],
  ["lz4 -BX --content-size --no-frame-crc -c text", true],
  ["tar cz text", false],
  ["zip -q z text && cat z.zip", false],
  ["zip -q0 z text && cat z.zip", false],
  ["zip -q -fz z text && cat z.zip", false],
  ["zip -q - - <text | cat", false],
];
const TEXT = Array.from({ length: 300 }, (_, index) => `${index ** 3}\n`).join("") +
  "x".repeat(999);

for (const [command, joins] of PACKERS) {
  Deno.test(`the output of ${command} is read in any pieces, and never misread`, async () => {
    await using dir = new Workdir({ text: TEXT });
    const { bytes, code } = await dir.bash(command);
    assert.equal(code, 0);
    const content = joins ? Uint8Array.of(...bytes, ...bytes) : bytes;
    const size = fc.constantFrom(1, 7, 999, TEXT.length, 70_000);
    await check(
      fc.asyncProperty(fc.array(size, { minLength: 1 }), size, async (sizes, room) => {
        assert.equal(await unpack(content, sizes, room), TEXT.repeat(joins ? 2 : 1));
      }),
      8,
    );
    for (let length = 10; length < bytes.length; length += length < bytes.length - 30 ? 37 : 1) {
      await assert.rejects(unpack(bytes.subarray(0, length)), /cut short or damaged/, `${length}`);
    }
    const change = async (index, bit) => {
      const result = await unpack(bytes.with(index, bytes[index] ^ 1 << bit)).catch((error) => {
        assert.match(error.message, /^it(s| is) /);
        return TEXT;
      });
      assert.equal(result, TEXT);
    };
    const index = fc.integer({ min: 10, max: bytes.length - 1 });
    await check(fc.asyncProperty(index, fc.nat(7), change), 40);
    if (joins) await assert.rejects(unpack(Uint8Array.of(...bytes, ...bytes.slice(1))), /damaged/);
  });
}

Deno.test("two inputs of one compression can be read in turns", async () => {
  await using dir = new Workdir();
  for (const tool of ["xz -0", "bzip2 -1"]) {
    const { bytes } = await dir.bash(`seq 40000 | ${tool}`);
    const sources = await Promise.all([bytes, bytes].map((own) => decompressed(sourceOf(own))));
    const texts = await Promise.all(sources.map((source) => readAll(source, 999)));
    assert.deepEqual(texts, Array(2).fill((await dir.bash("seq 40000")).stdout));
  }
});

testCommands("compressed input", [
  ["echo BZh9 | rows -d s:a", '"BZh9"\n'],
  [String.raw`(printf 'P*M\x18\2\0\0\0ab'; zstd <a) | rows -d i:n`, "1\n"],
  ["zstd --long=30 <a | rows -d i:n", "", /window is over 128 MB; pipe it through/, 12],
  ["xz -9 <a | rows -d i:n", "1\n"],
  ["xz --delta --lzma2 <a | rows -d i:n", "", /pipe it through xz -dc$/, 12],
  ["bzip2 <a | head -c -2 | rows -f,eok - -d i:n", "1\n", /bzip2 data is cut short/, 12],
  ["zip -qr one d __MACOSX; rows -f one.zip - -d i:n <one.zip", "3\n3\n"],
  ["zip -q two a b; rows -f two.zip -d i:n", "", /several files, such as "a" and "b"/, 12],
  ["cat two.zip | rows -d i:n", "1\n", /several files/, 12],
  ["zip -qr book.xlsx xl a; rows -f book.xlsx -d i:n", "", /it is an office document/, 12],
  ["zip -qP word secret a; rows -f secret.zip -d i:n", "", /it is an encrypted zip/, 12],
  ["zip -q none d; rows -f none.zip -d i:n", "", /with no file in it/, 12],
], { a: "1\n", b: "2\n", "d/c": "3\n", "__MACOSX/d/._c": "?", "xl/workbook.xml": "<x/>" });

testCommands("lz4, xz checks and tar archives are read, and other formats are named", [
  [
    `seq 30000 >n; head -c 70000 /dev/urandom | base64 >>n
    (lz4 -q -B4 -BD <n; lz4 -l <n; lz4 -q -B4 <n) | rows -d s:a -o,tsv - | cmp - <(cat n n n)`,
    "",
  ],
  ["(xz <a; xz -C sha256 <b; xz -C none <a) | rows -d i:n", "1\n2\n1\n"],
  [
    `tar cf gnu.tar d; tar cf v7.tar -H v7 d; tar czf label.tgz -V label a; ln -s a link
    gzip <b >${"x".repeat(120)}; tar c -H pax x* link | lz4 >pax; tar cf nest.tar label.tgz
    rows -f gnu.tar v7.tar label.tgz pax - -d i:n <nest.tar`,
    "3\n3\n1\n2\n1\n",
  ],
  ["q 'select c1 from gnu.tar union all select c1 from pax'", "3\n2\n"],
  ["tar cf two.tar a b; rows -f two.tar -d i:n", "", /tar archive of several files, such as/, 12],
  ["ln a same; tar cz a same | rows -d i:n", "1\n", /such as "a" and "same"; pipe one in/, 12],
  ["tar c link | rows -d s:a", "", /tar archive with no file in it/, 12],
  ["head -c 1024 two.tar | rows -d i:n", "1\n", /tar data is cut short/, 12],
  ["zip -qy link.zip link a; rows -f link.zip -d s:a", '"1"\n'],
  ["zip -qy only.zip link; cat only.zip | rows -d s:a >/dev/null", "", /with no file in it/, 12],
  ["xz -F lzma <a | rows -d s:a", "", /it is compressed with lzma/],
  [String.raw`printf 'Rar!\32\7\1\0\n' >r; q 'select * from r'`, "", /it is a RAR archive/, 59],
  ["echo 070701 | rows -d s:a", '"070701"\n'],
], { a: "1\n", b: "2\n", "d/c": "3\n" });

testCommands("a large file is decompressed on a thread of its own, to the same rows", [
  [
    `head -c 9000000 /dev/urandom | base64 >text; gzip -1 -k text
    rows -f text.gz text.gz -d s:a -threads 3 -o,tsv - | cmp - <(cat text text)`,
    "",
  ],
  ["head -c -1 text.gz >cut; rows -f cut -d s:a -threads 2 -o,tsv o", "", /cut short/, 12],
  ["cmp o text", ""],
]);

testCommands("outputs named .gz or .zst", [
  ["seq 400000 >n; rows -f n -d i:n -o,notitle o.gz -o o.zst; zcat o.gz | cmp - n", ""],
  ["zstd -dc o.zst | cmp - n", ""],
  ["echo 0 | rows -d i:n -o,app,notitle o.gz -o,app o.zst; zcat o.gz | tail -2", "400000\n0\n"],
  ["rows -f o.zst -d i:n | tail -2", "400000\n0\n"],
  ["rows -f /dev/null -d i:n -o,notitle o.gz -o o.zst; zcat o.gz; zstd -dc o.zst", ""],
  ["printf '1\\nx\\n' | rows -f,qui - -d i:n -o o.gz; zcat o.gz", "1\n"],
  ["rows -f n -d i:n -o o.gz -o no/file 2>/dev/null; zcat o.gz", "1\n"],
  ["cp n n.gz; rows -f n -d i:n -o,app n.gz", "", /does not hold gzip data/, 21],
]);
