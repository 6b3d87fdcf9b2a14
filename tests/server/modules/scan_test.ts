import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";
import { init, load, serve } from "./support.ts";

const MODULES = {
  "mod/trace.js": init(
    `const text = aq.column("text"), time = aq.column("hit.time"), total = aq.column("Var.total");
    return { key() { text.value += "k" + total.value; total.value = 0; }, row() { text.value += time.value; }, end() { text.value += "e"; } };`,
  ),
  "mod/steer.js": init(
    `const time = aq.column("time"), user = aq.column("PKEY.user"), hits = aq.table();
    const [subject, action] = args;
    const act = () => action === "false" ? false : action === "deleteRow" ? hits.deleteRow() : aq[action]();
    return { key: () => user.value !== subject || act(), row: () => time.value !== subject || act() };`,
  ),
  "mod/fill.ts": init(`const hits = aq.table("hit"), page = aq.column("hit.page");
    const [note, score, ip, big] = ["note", "score", "ip", "big"].map((name: string) => aq.column("profile." + name));
    return { key() {
      for (const n of hits.rows()) note.value += n + page.value;
      score.value += hits.count / 2; ip.value = ip.value.replace(/0$/, "9"); big.value = -(2n ** 62n);
    } };`),
  "mod/rank.js": init(`const hits = aq.table(), time = aq.column("time"), page = aq.column("page");
    return { row() {
      const own = time.value;
      for (const n of hits.rows()) if (time.value === own) { page.value = "é" + n; break; }
      for (const _ of hits.rows());
      return time.value === own;
    } };`),
  "mod/pairs.js": init(`const user = aq.column("user"), hits = aq.table("hit");
    const write = aq.output("s:who", "l:count");
    return { key() { for (let i = 0; i < (args[0] ?? 1); i++) write(user.value, hits.count); } };`),
  "mod/sum.js": `let runs = 0;\n` + init(`const total = aq.column("total"); runs++;
    return { key() { total.value += runs; }, end() { aq.log("over"); if (args[0]) aq.warn(args[0]); } };`),
  "mod/fails.ts": init(`const time = aq.column("time");
    return { row(): void { time.value += 10; if (time.value === 13) null.x; } };`),
  "mod/rowless.js": init('const time = aq.column("hit.time"); return { key: () => time.value };'),
  "mod/rekey.js": init('const user = aq.column("user"); return { key() { user.value = "x"; } };'),
  "mod/waits.js": init("return { async key() { throw new Error(); } };"),
  "mod/broken.ts": "\nexport default (",
  "mod/old.so": "",
};

const times = (database, spec) =>
  `aq_udb -exp ${database}:hit -mod '${spec}' -o,notitle - -c time | xargs`;
const left = (database) => `aq_udb -exp ${database}:hit -o,notitle - -c time | xargs`;

Deno.test("modules in scans", async (test) => {
  await using dir = new Workdir(MODULES);
  const names = ["web", "a", "b", "c", "d", "e", "f", "g", "h", "i"];
  const { ports: [port] } = await serve(dir, 1, names);
  await load(dir, names);

  await test.step("hooks run at the manual's steps, and can skip, delete and stop", () =>
    checkOutputs(dir, [
      [
        `aq_udb -scn a:hit -var text '"v"' -mod trace -pp . -eval text 'text + "p"' -filt 'user != "cy"' -endpp \\
          -bvar total 7 -eval text 'text + "r"' -filt 'time != 2'; aq_udb -exp a:var -o,notitle - -c text`,
        '"vpk7r1rr5pk7r3pe"',
      ],
      [times("web", 'steer(2, "false")'), "1 5 3 4"],
      [times("web", 'steer("bob", "false")'), "1 2 5 4"],
      [times("web", 'steer(2, "skipKey")'), "1 3 4"],
      [times("web", 'steer(2, "stop")'), "1 2"],
      [times("web", 'steer("bob", "stop")'), "1 2 5"],
      [`aq_udb -cnt web:hit -mod 'steer(3, "false")' -o,notitle -`, '"pkey",2', '"row",4'],
      [`${times("b", 'steer(2, "deleteRow")')}; ${left("b")}`, "1 5 3 4", "1 5 3 4"],
      [`${times("c", 'steer(2, "deleteKey")')}; ${left("c")}`, "1 3 4", "3 4"],
      [`aq_pp -exp web:hit -mod 'steer("ann", "false")' -- -o,notitle - -c time`, "3", "4"],
    ]));

  await test.step("they walk tables and set vectors and Var", () =>
    checkOutputs(dir, [
      [
        "aq_udb -scn d -mod fill; aq_udb -exp d:profile -top 1 -o,notitle -",
        '"ann",0,1.5,"1/2/cart3/buy",0.0.0.9,-4611686018427387904',
      ],
      ["aq_udb -exp e:hit -mod rank -o,notitle - -c page | xargs", "é1 é2 é3 é1 é1"],
      ["for i in 1 2; do aq_udb -exp f:var -mod sum -o,notitle - -c total; done", "3", "6"],
      [
        `aq_udb -scn g -mod 'sum("mind")'; grep -q 'info: module sum: over' *.log`,
        `aq_udb: server 127.0.0.1:${port}: module sum: mind`,
      ],
    ]));

  await test.step("they write rows under -scn", () =>
    checkOutputs(dir, [
      ["aq_udb -scn web -mod pairs", '"who","count"', '"ann",3', '"bob",1', '"cy",1'],
      [
        "aq_udb -scn web -mod 'pairs(50000)' -o,notitle - | uniq -c | xargs",
        "50000 ann,3 50000 bob,1 50000 cy,1",
      ],
    ]));

  await test.step("an edited file is picked up, and ModSrc comes first", async () => {
    const says = (text) =>
      init(`const write = aq.output("s:a"); return { end: () => write("${text}") };`);
    dir.write("own.js", says("own"));
    for (const text of ["one", "two"]) {
      dir.write("mod/edited.js", says(text));
      await checkOutputs(dir, [["aq_udb -scn web -mod edited", '"a"', `"${text}"`]]);
    }
    await checkOutputs(dir, [["aq_udb -scn web -mod edited own.js", '"a"', '"own"']]);
  });

  await test.step("a fault is one line, and the server goes on", async () => {
    dir.write("kept.csv", "kept");
    await checkFailures(dir, [
      [
        "aq_udb -scn h:hit -mod fails",
        13,
        'key "bob": module fails (mod/fails.ts line 3): Cannot read',
      ],
      ["aq_udb -exp web -mod broken -o kept.csv", 3, "module broken (mod/broken.ts line 2)"],
      ["aq_udb -scn web -mod broken -test -test", 3, "module broken"],
      ["aq_pp -exp web -mod broken -- -test -test", 3, "module broken"],
      ["aq_udb -scn web -mod fails", 3, '"time" is in hit; write hit.time'],
      ["aq_udb -scn web -mod rowless", 13, "no row of hit is at hand"],
      ["aq_udb -scn web -mod rekey", 13, "user is part of the key"],
      ["aq_udb -scn web -mod waits", 13, "cannot be async"],
      ["aq_udb -exp web -mod pairs", 3, "run it with -scn"],
      ["aq_udb -scn i -mod sum -o kept.csv", 2, "no output for -o"],
      ["aq_udb -scn web -mod absent", 34, 'no module "absent"'],
      ["aq_udb -scn web -mod old", 34, "docs/modules.md"],
      ["aq_udb -scn web -mod old mod/old.so", 2, "docs/modules.md"],
      ["aq_udb -scn web -mod a -mod b", 2, "only one module"],
      ["aq_udb -ord web -mod a", 2, "-mod goes with -exp"],
    ]);
    assert.equal(dir.read("kept.csv"), "kept");
    await checkOutputs(dir, [[left("h"), "11 12 15 13 4"], [left("web"), "1 2 5 3 4"]]);
  });
});

Deno.test("each server of a pool runs its own instance", async () => {
  await using dir = new Workdir(MODULES);
  await serve(dir, 3, ["web"]);
  await load(dir, ["web"]);
  await checkOutputs(dir, [
    ["aq_udb -scn web -mod pairs -o,notitle - | sort", '"ann",3', '"bob",1', '"cy",1'],
    ["aq_udb -exp web:var -mod sum -o,notitle - -c total", "3"],
  ]);
});

Deno.test("modules see every part of a composite key", async () => {
  await using dir = new Workdir({
    "mod/keys.js": init(`const parts = ["site", "ip", "id"].map((name) => aq.column(name));
      const write = aq.output("s:site", "ip:ip", "l:id");
      return { key: () => write(...parts.map((part) => part.value)) };`),
    "mod/fresh.js": init("return { row: () => !aq.hasKey };"),
    "keys.csv": "a,::1,18446744073709551615,1\n,192.0.2.1,2,2\na,::1,18446744073709551615,3\n",
  });
  const { writeSpec } = await serve(dir, 1, []);
  writeSpec("web", "@PKey:\ns:site\nip:ip\nl:id\n@Table:hit\ni:time");
  await checkOutputs(dir, [[
    `aq_pp -f keys.csv -d s:site ip:ip l:id i:time -imp web:hit -mod fresh
    ${left("web")}; aq_udb -scn web -mod keys -o,notitle -`,
    "1 2",
    '"a",::1,18446744073709551615',
    ",192.0.2.1,2",
  ]]);
});

Deno.test("a walk that is left unfinished lends its row to no other key", async () => {
  await using dir = new Workdir({
    "mod/peek.js": init(`const hits = aq.table("hit"), page = aq.column("hit.page");
      const user = aq.column("user");
      return { key() { if (user.value === "ann") hits.rows().next(); page.value = user.value; } };`),
  });
  await serve(dir, 1, ["db"]);
  await load(dir, ["db"]);
  await checkFailures(dir, [["aq_udb -scn db:profile -mod peek", 13, "no row of hit is at hand"]]);
  await checkOutputs(dir, [["aq_udb -exp db:hit -top 1 -c page", '"page"', '"ann"']]);
});
