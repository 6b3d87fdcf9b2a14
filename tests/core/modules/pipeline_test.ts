import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const init = (body) => `export default function (aq, ...args) {\n${body}\n}\n`;
const PP = "aq_pp -f in.csv -d s:name i:n";
const OUT = "-o,notitle -";

Deno.test("-pmod changes, drops and multiplies rows, and stops", async () => {
  await using dir = new Workdir({
    "in.csv": "a,1\nb,2\nc,0\nd,3\n",
    "mod/scale.ts": `import type { Pipeline } from "./absent.ts";
      export default function (aq: Pipeline, factor: number) {
        const [n, scaled] = [aq.column("N", "I"), aq.addColumn("scaled", "F")];
        return { row: (): boolean => (scaled.value = n.value * factor) > 0 };
      }`,
    "repeat.js": init(`const [n, name] = [aq.column("n"), aq.column("name")];
      return { *rows() { for (let i = 0; i < n.value; i++) { name.value += i; yield; } } };`),
    "stop.js": init(`const n = aq.column("n");
      return { row() { if (n.value === 2) { aq.stop(); return args[0] === 1; } } };`),
    "sum.js": init(`const [n, v] = [aq.column("n"), aq.column("v")];
      return { sum: 0, row() { this.sum += n.value; }, end() { v.value = "is " + this.sum; aq.log("done"); } };`),
    "types.js": init(
      `const [s, l, ls, i, ip] = ["s", "l", "ls", "i", "ip"].map((name) => aq.column(name));
      return { row() {
        s.bytes = s.bytes.reverse();
        l.value -= 1n; ls.value += 1; i.value = -1.5; ip.value = ip.value.replace("::1", "::2");
      } };`,
    ),
  });
  await checkOutputs(dir, [
    [`${PP} -pmod 'scale(1.5)' ${OUT}`, '"a",1,1.5', '"b",2,3', '"d",3,4.5'],
    [`${PP} -ifnot -pmod 'scale(1)' ${OUT} -c name -endif`, '"c"'],
    [`${PP} -filt 'n < 3' -pmod repeat repeat.js ${OUT}`, '"a0",1', '"b0",2', '"b1",2'],
    [`${PP} -pmod 'stop(1)' stop.js ${OUT}`, '"a",1', '"b",2'],
    [`${PP} -pmod 'stop(0)' stop.js ${OUT}`, '"a",1'],
    [
      `${PP} -var s:v '""' -pmod sum sum.js -ovar,notitle - 2>log; cat log`,
      '"is 6"',
      "aq_pp: module sum: done",
    ],
    [
      `printf 'a\\xff,18446744073709551615,-5,0,::1\\n' | aq_pp -d s:s l:l ls:ls i:i ip:ip -pmod t types.js ${OUT} | cat -v`,
      '"M-^?a",18446744073709551614,-4,4294967295,::2',
    ],
  ]);
});

Deno.test("a module's faults are one line with its place", async () => {
  await using dir = new Workdir({
    "in.csv": "a,1\nb,2\n",
    "mod/syntax.ts": "\n\nconst a: = 1;",
    "mod/plain.js": "\nlet a = ;",
    "mod/enum.ts": "\nenum A { B }",
    "mod/imports.ts": 'import { a } from "./a.ts";',
    "mod/empty.js": "",
    "mod/column.js": init('aq.column("nam");'),
    "mod/type.js": init('aq.column("n", "S");'),
    "mod/early.js": init('aq.column("n").value;'),
    "mod/late.js": init('return { row() { aq.column("n"); } };'),
    "mod/hook.js": init("return { ends() {} };"),
    "mod/throws.ts": init(
      'const n = aq.column("n");\nreturn { row(): void { if (n.value > 1) throw new Error("no"); } };',
    ),
    "mod/misfit.js": init('const n = aq.column("n");\nreturn { row() { n.value = "x"; } };'),
    "mod/ending.js": init('const n = aq.column("n");\nreturn { end: () => n.value };'),
    "mod/waits.js": init("return { async row() { throw 1; } };"),
    "mod/old.so": "",
    "old.pmod": "DECL_LANG(C);\nMOD_PROC_FUNC()\n{}",
  });
  await checkFailures(
    dir,
    [
      ["syntax", 3, "module syntax (mod/syntax.ts line 3): SyntaxError"],
      ["plain", 3, "(mod/plain.js line 2): SyntaxError"],
      ["enum", 3, "(mod/enum.ts line 2): TypeScript enum is not supported"],
      ["imports", 3, "line 1): a module is a single file"],
      ["empty", 3, "no init function"],
      ["column", 3, 'line 2): no column "nam"; did you mean "name"?'],
      ["type", 3, "n has type I, not S"],
      ["early", 3, "n can be used only in a hook"],
      ["late", 13, "column() is for init"],
      ["hook", 3, 'no hook "ends" here; did you mean "end"?'],
      ["throws", 13, "in.csv line 2: module throws (mod/throws.ts line 3): no"],
      ["misfit", 13, 'line 3): n (I) cannot hold "x"'],
      ["ending", 13, "none is at hand"],
      ["waits", 13, "cannot be async"],
      ["absent", 2, 'no module "absent"'],
      ["m absent.ts", 11, "cannot read absent.ts"],
      ["old", 2, "docs/modules.md"],
      ["m old.pmod", 2, "docs/modules.md"],
      ["m mod/late.js -o mod/late.js", 2, "mod/late.js"],
      [`'unwrap_strv("name", ";", "name")'`, 13, 'does not end with ";"; add the argument "relax"'],
      [`'unwrap_strv("name", ";;", "name")'`, 2, "one byte"],
      [`'unwrap_strv("n", ";", "name")'`, 2, "n has type I, not S"],
      ["unwrap_strv", 2, "write unwrap_strv("],
    ].map(([words, ...rest]) => [`${PP} -pmod ${words}`, ...rest]),
  );
});

Deno.test("unwrap_strv makes a row of each value", async () => {
  await using dir = new Workdir({ "in.csv": "a;;b;,1\n,2\n;,3\n" });
  const unwrap = (rest) => `${PP} -pmod 'unwrap_strv("name", ";", ${rest})' ${OUT}`;
  await checkOutputs(dir, [
    [unwrap('"name"'), '"a",1', ",1", '"b",1', ",3"],
    [unwrap('"name", "relax"'), '"a",1', ",1", '"b",1', ",1", ",3", ",3"],
    [unwrap('"s:part", "relax,noblank"'), '"a;;b;",1,"a"', '"a;;b;",1,"b"'],
  ]);
});

Deno.test("only unwrap_strv and stateless modules run on several threads", async () => {
  const count = 10_000;
  const padding = "x".repeat(100);
  const lines = (line) => Array.from({ length: count }, (_, index) => line(index)).join("");
  await using dir = new Workdir({
    "in.csv": lines((index) => `p;q${index};,${index},${padding}\n`),
    // Each instance counts the rows that it sees.
    "mod/count.js": init(`const n = aq.column("n"); let seen = 0;
      return { stateless: args[0] === 1, row() { n.value = seen++; } };`),
  });
  dir.env.AQ_BLOCK_SIZE = "1024";
  const run = async (rules) => (await dir.bash(`${PP} -threads 2 ${rules} ${OUT}`)).stdout;
  const unwrap = `-pmod 'unwrap_strv("name", ";", "name")'`;
  const inOrder = lines((index) => `"p",${index * 2}\n"q${index}",${index * 2 + 1}\n`);
  assert.ok(await run(`${unwrap} -pmod 'count(0)'`) === inOrder);
  const withoutCounts = (text) => text.replace(/,\d+$/gm, "");
  // Each thread prints the code that it compiles.
  const { stdout, stderr } = await dir.bash(
    `AQ_DEBUG=code ${PP} -threads 2 ${unwrap} -pmod 'count(1)' ${OUT}`,
  );
  assert.ok(withoutCounts(stdout) === withoutCounts(inOrder));
  assert.equal(stderr.match(/^function run\(/gm).length, 2);
});
