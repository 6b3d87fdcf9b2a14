import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, sameOnThreads } from "../support/commands.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = { "in.csv": "ann,PT,10,1.5\nbob,US,0,99.91\ncy,PT,30,3\n" };
const PP = "aq_pp -f in.csv -d s:user s:country i:n f:price";

Deno.test("rules shape the output", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [
      `${PP} -filt 'country == "PT"' -var i:v 1 -eval l:total 'price * n'`,
      '"user","country","n","price","total"',
      '"ann","PT",10,1.5,15',
      '"cy","PT",30,3,90',
    ],
    [
      `${PP} -alias user Who -renam n Hits -filt '!hits' -var i:v 7 -c Who '*' ~country v`,
      '"Who","user","Hits","price","v"',
      '"bob","bob",0,99.909999999999997,7',
    ],
    [
      `${PP} -var f:sum 0 -var s:all '""' -eval sum 'sum + n' -eval all 'all + user' -ovar -`,
      '"sum","all"',
      '40,"annbobcy"',
    ],
    [
      `${PP} -filt 0 -var is:a -1 -var s:b x -ovar - -c b:B -ovar,notitle -`,
      '"B"',
      '"x"',
      '-1,"x"',
    ],
    [`${PP} -filt 0 -c n`, '"n"'],
    [
      `${PP} -if -filt '!n' -quit -endif -c n -stat`,
      ...['"n"', "10", "aq_pp: rec=2 err=0 out=1"],
    ],
    [
      `${PP} -var i:last 0 -if -filt '!n' -quitafter -endif -eval last '$RowNum' -ovar -`,
      ...['"last"', "2"],
    ],
    [
      `${PP} -eval n 'n + 1 * 2' -filt 'n == 2' -c n`,
      "aq_pp: n + 1 * 2 is read as (n + 1) * 2, unlike in C; parentheses make it plain",
      ...['"n"', "2"],
    ],
    [
      `TZ=Asia/Tokyo ${PP} -quitafter -eval s:d 'TimeToDate(n, "%H %z")' \\
        -eval is:t 'DateToTime("1970", "%Y")' -eval is:g 'GmDateToTime("1970", "%Y")' -c d t g`,
      ...['"d","t","g"', '"09 +0900",-32400,0'],
    ],
  ]);
});

Deno.test("each output sees the row as it is at that point", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [
      `${PP} -o a -c n -eval n 'n + 1' -filt 'n > 1' -o b -c n -stat; cat a b`,
      ...["aq_pp: rec=3 err=0 out=5", '"n"', "10", "0", "30", '"n"', "11", "31"],
    ],
    [
      `${PP} -if -filt n -o,notitle c -c n -else -o,notitle d -endif; cat c d`,
      ...["10", "30", '"bob","US",0,99.909999999999997'],
    ],
    [
      `${PP} -filt n -o e -c user -o,notitle ./e -c n; cat e`,
      ...['"user"', '"ann"', "10", '"cy"', "30"],
    ],
    [
      `${PP} -var i:v 0 -ovar - -filt n -eval v 'v + n' -o - -c v`,
      ...['"v"', "10", "40", '"v"', "40"],
    ],
    [`${PP} -o f -filt 'n > 10' -eval i:m 'n * 2' -c m; cat f`, '"m"', "60"],
  ]);
});

Deno.test("settings and older spellings", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [`${PP} -verb -o /dev/null`, "aq_pp: reading in.csv"],
    [`${PP} -test -f missing.csv -o new.csv; ls`, "in.csv"],
    [
      `${PP} -tag day1 -stat -bz 65536 -emod rt -evlc i:m 'Eval(n + 1)' -filt 'user ~~ "a*"' \\
        -notitle -c '!price'`,
      ...['"ann","PT",10,11', "aq_pp:day1 rec=3 err=0 out=1"],
    ],
    [
      `aq_pp -f,eok in.csv -d X X i:n -eval n '60 / n' -stat -o /dev/null`,
      ...["aq_pp: in.csv line 2: integer division by zero", "aq_pp: rec=3 err=1 out=2"],
    ],
  ]);
});

Deno.test("a mistake is named, and no output is touched", async () => {
  await using dir = new Workdir({ ...FILES, "old.csv": "kept" });
  await checkFailures(dir, [
    [
      `${PP} -o old.csv -filt 'contry == "PT"'`,
      2,
      `aq_pp: -filt 'contry == "PT"': no column "contry"; did you mean "country"?`,
    ],
    [`${PP} -o old.csv -o x -c nope -test`, 2, 'no column "nope"'],
    [`${PP} -o old.csv -f missing.csv`, 11, "missing.csv"],
    [`${PP} -test -test -f missing.csv`, 11, "missing.csv"],
    [`${PP} -o ./in.csv`, 2, "is also the input"],
    [`${PP} -ovar old.csv`, 2, "there is no variable"],
    [`${PP} -var i:v 0 -ovar old.csv -c n`, 2, '"n" is a column'],
    [`${PP} -eval n '1 / n'`, 13, "in.csv line 2: integer division by zero"],
    [`${PP} -o no/such/folder`, 21, "cannot create no/such/folder"],
  ]);
  assert.deepEqual([dir.read("old.csv"), dir.read("in.csv")], ["kept", FILES["in.csv"]]);
});

Deno.test("no text of the user's reaches generated code", async () => {
  await using dir = new Workdir({ "mine.csv": "a,1\n" });
  const { stdout, stderr } = await dir.bash(String.raw`AQ_DEBUG=code aq_pp -f mine.csv \
    -d s:mine_a i:mine_b -var s:mine_c '"mine\"; //"' -alias mine_a mine_d \
    -eval s:mine_e 'mine_c + TimeToGmDate(mine_b + 86413, "mine%d") + ToS(4.25)' \
    -filt '!PatCmp(mine_d, "mine*") && !PatCmp(mine_d, "mine+", pcre)' \
    -eval mine_b 'GmDateToTime("", "....%Y")' -c mine_e:mine_f mine_b+mine%d`);
  assert.equal(stdout, '"mine_f","mine_b"\n"mine""; //mine024.25",mine0\n');
  assert.match(stderr, /function run/);
  assert.doesNotMatch(stderr, /mine|4\.25/);
});

Deno.test("many small blocks on many threads give what one block does", async (test) => {
  const numbers = Array.from({ length: 30_000 }, (_, index) => index + 1);
  await using dir = new Workdir({ "big.csv": numbers.map((n) => `w${n},${n % 5000}\n`).join("") });
  const lines = (list) => list.map((line) => `${line}\n`).join("");
  const cases = [
    [
      `-var s:tail '"!"' -eval s:t 'w + tail' -eval i:row '$RowNum' -eval n '5000 / n' \\
        -o,notitle,noq - -c t -if -filt 'row & 1' -o,notitle - -c row n -endif`,
      lines(
        numbers.filter((n) => n % 5000).flatMap((n) =>
          n & 1 ? [`w${n}!`, `${n},${Math.trunc(5000 / (n % 5000))}`] : [`w${n}!`]
        ),
      ),
    ],
    [
      `-var s:all '""' -var s:last '""' -eval all 'all + last + ToS(n % 10)' -eval last w \\
        -ovar,notitle,noq - -c all`,
      lines([numbers.map((n) => `${n > 1 ? `w${n - 1}` : ""}${n % 10}`).join("")]),
    ],
    [
      `-if -filt 'w == "w29000"' -quit -endif -o,notitle,noq - -c w`,
      lines(numbers.slice(0, 28_999).map((n) => `w${n}`)),
    ],
  ];
  for (const [rules, expected] of cases) {
    await test.step(rules.slice(0, 30), async () => {
      const command = `aq_pp -f,eok big.csv -d s:w i:n -stat ${rules}`;
      const { code, stdout, stderr } = await sameOnThreads(dir, command, 256);
      assert.ok(code === 0 && stdout === expected, stderr);
    });
  }
});
