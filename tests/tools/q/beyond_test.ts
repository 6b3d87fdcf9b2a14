/** What q 3.1.6 cannot do, or does otherwise. */
import { DatabaseSync } from "node:sqlite";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";
import { FILES } from "./files.ts";

const Q = "q -H -d ,";
const fixture = (name) => Deno.readFileSync(new URL(`../../fixtures/q/${name}`, import.meta.url));

function utf16Database() {
  const database = new DatabaseSync(":memory:");
  database.exec(`PRAGMA encoding = 'UTF-16le'; CREATE TABLE t (a INT, b TEXT COLLATE NOCASE, c);
    INSERT INTO t VALUES (1, 'xé', 2.0)`);
  return database.serialize();
}

Deno.test("queries, inputs and outputs", async () => {
  await using dir = new Workdir({
    ...FILES,
    "utf16.db": utf16Database(),
    "my file (1).csv": "k\n1\n",
    "e.jsonl": '{"a":1,"u":{"n":"é"}}\n{"a":9007199254740993,"t":[1]}\n{"a":null,"u":{"n":""}}\n',
  });
  await checkOutputs(dir, [
    [
      `${Q} "with people_dot_csv as (select 1 k) select count(*) from people.csv p, people_dot_csv, 'my file (1).csv';"`,
      "5",
    ],
    [`${Q} "select sum(v) from logs/day-1.csv+logs/day-[23].csv"`, "6"],
    [`${Q} "select count(name) from bom.csv" "select count(name) from utf16.csv"`, "5", "5"],
    [`${Q} "select count(*) from -" < people.csv.gz`, "5"],
    [`${Q} "select count(*) from "<(cat people.csv)`, "5"],
    [`${Q} -e none "select name from latin1.csv where city = 'Lyon'"`, "Chlo\ufffd"],
    [`${Q} -m fluffy -c 3 "select * from logs/day-2.csv"`, "a,3,"],
    [
      `${Q} "create table t as select age from people.csv" "delete from t where age > 30" "select count(*) from t"`,
      "3",
    ],
    [
      `q -D '|' -f '1=%-4s,2=%+07.2f,3=%#x%%,4=%3d,5={:,}' "select 'a', 2.5, 255, null, 1234567"`,
      "a   |+002.50|0xff%|   |1,234,567",
    ],
    [
      `q "select sqrt(null), power(2, 64), sha('a', 'utf-8', 1) = sha1('a')"`,
      " 1.8446744073709552e+19 1",
    ],
    [
      `q -D '|' "select file_ext(value), file_folder(value), file_basename(value), file_basename_no_ext(value) from json_each('[\\"a.b//c.csv.gz\\", \\"/.rc\\"]')"`,
      ".gz|a.b|c.csv.gz|c.csv",
      "|/|.rc|.rc",
    ],
    [
      `q "create table t(a)" "insert into t values (7) returning a" "select count(*) from t"`,
      "7",
      "1",
    ],
    [`q "select b, typeof(c) from utf16.db where a = '1' and b = 'Xé'"`, "xé real"],
    [
      `q --json-output "select * from e.jsonl"`,
      '{"a":1,"u.n":"é","t":null}',
      '{"a":9007199254740993,"u.n":null,"t":"[1]"}',
      '{"a":null,"u.n":"","t":null}',
    ],
    [`echo '[{"a": 1.5}, {"a": 2}]' | q --json-input "select sum(a) from -"`, "3.5"],
    [
      `${Q} -V "select max(age) from people.csv" 2>&1 | sed 's/.*: //'`,
      "loading age (int)",
      "max(age)",
      "41",
    ],
  ]);
  await checkFailures(dir, [
    [`printf 'a\\n"b\\nc\\n' | q "select * from -"`, 59, "line 2: a quote is never closed"],
    [
      `${Q} "select * from latin1.csv"`,
      59,
      "line 4: the byte 0xe9 is not UTF-8; name its encoding, as in -e",
    ],
    [
      `(echo a; seq 200; printf '\\xff\\n') | q -H "select 1 from -"`,
      59,
      "line 202: the byte 0xff",
    ],
    [
      `(seq 200; echo 1 2) | q -m fluffy "select 1 from -"`,
      2,
      "line 201: the number of fields is 2, not 1",
    ],
    [`(seq 200; echo 12345) | q -M 4 "select 1 from -"`, 31, "line 201: a field is longer than 4"],
    [`head -c 40 people.csv.gz | q "select 1 from -"`, 199, "cut short"],
    [`${Q} "select nme from people.csv"`, 1, 'did you mean "name"?'],
    [`${Q} "select v from bars.txt"`, 1, "check the delimiter"],
    [`q -t "select name from people.csv"`, 1, "use -H"],
    [`q "select 1 from connect@name"`, 30, "no files match"],
    [`q -S people.csv --overwrite-qsql=true "select 1 from bars.txt"`, 77, "choose another name"],
    [`q "create table t(a unique)" "insert into t values (1), (1) returning a"`, 1, "UNIQUE"],
    [`q "select percentile(1, 95)"`, 0, "write 0.95 for 95%"],
    [`q "select 1" > /dev/full`, 22, "no space left"],
  ]);
});

Deno.test("a person at a terminal hears of leading zeros", async () => {
  await using dir = new Workdir(FILES);
  const { stdout } = await dir.bash(`script -qec '${Q} "select * from cities.csv"' /dev/null`);
  assert.match(stdout, /column zip code is numeric, so 04000 loses its leading zeros; --as-text/);
});

Deno.test("any number of threads loads the same rows, and leaves no file", async () => {
  const line = (at) =>
    [`${at},é${at},x`, `${at}, "a\n${at}"`, `${at},b\\,,c,d`][at % 997 === 0 ? at % 3 : 0];
  const count = 30_000;
  await using dir = new Workdir({
    big: `a,b,c\n${Array.from({ length: count }, (_, at) => `${line(at)}\n`).join("")}`,
  });
  const query =
    `${Q} -c 3 "select count(*), sum(a = rowid - 1), sha1(group_concat(b || quote(c))) from`;
  const { stdout } = await dir.bash(
    `AQ_THREADS=1 ${query} big"; export AQ_THREADS=3 AQ_BLOCK_SIZE=256; ${query} big"; cat big | ${query} -"; ls $TMPDIR`,
  );
  const [first] = stdout.split("\n");
  assert.ok(first.startsWith(`${count},${count},`));
  assert.equal(stdout, `${first}\n`.repeat(3));
});

Deno.test("saved files and caches", async () => {
  await using dir = new Workdir({
    ...FILES,
    "old.csv": "k,v\na,1\n",
    "old.csv.qsql": fixture("cache-v1.qsql"),
    "other.csv": "k,v\nb,2\n",
    "other.csv.qsql": fixture("cache-of-3.1.6.qsql"),
  });
  const joined = Array.from({ length: 12 }, (_, at) => `s${at}.db`);
  await checkOutputs(dir, [
    [
      `touch -d @1700000000 old.csv; ${Q} -C read -A "select v from old.csv" | grep -o 'qsql-file[a-z-]*'; ${Q} -C read "select * from old.csv"`,
      "qsql-file-with-original",
      "a,1",
    ],
    [
      `${Q} -C readwrite "select * from other.csv" "select * from other.csv.qsql" 2>&1 | sed 's/.*qsql //'`,
      "was written by another program, such as q 3.1.6, and is not used; delete it to make a new cache",
      "b,2",
      "a,1",
    ],
    [
      `echo 1 > z; q -C readwrite "select * from z"; echo 2 > z; q -C readwrite --overwrite-qsql=true "select * from z"; q "select * from z*"; ls z*`,
      "1",
      "2",
      "2",
      "z",
      "z.qsql",
    ],
    [
      `${Q} -S 's?#.db' "select 1 from logs/day-2.csv" 2> /dev/null; for name in ${
        joined.join(" ")
      }; do cp 's?#.db' $name; done
       q "select count(*), v from 's?#.db' natural join ${joined.join(" natural join ")}"`,
      "1 3",
    ],
  ]);
  await checkFailures(dir, [[`q "delete from s0.db"`, 1, "readonly"]]);
});

Deno.test("a Udb table", async () => {
  await using dir = new Workdir({
    "hits.csv": "ana,10.0.0.1,18446744073709551615,1.5\n,::1,9007199254740993,2\n",
  });
  await startServers(dir, 1, {
    web: "@PKey:\ns:user\n@Table:hits\nip:client l:size f:price",
  });
  await checkOutputs(dir, [[
    `aq_pp -f hits.csv -d s:user ip:client l:size f:price -imp web:hits
     q -D , "select quote(user), client, size, price from udb:web:hits order by price"`,
    "'ana',10.0.0.1,1.8446744073709552e+19,1.5",
    "'',::1,9007199254740993,2.0",
  ]]);
});

Deno.test("ties keep the order of the file, in a sort too large for its cache", async () => {
  await using dir = new Workdir();
  const script = `seq 300000 | awk '{ print $1 % 3, $1 }' > many
    AQ_THREADS=4 q 'select * from many order by 1' | cmp - <(sort -s -k1,1 many)`;
  await checkOutputs(dir, [[script]]);
});
