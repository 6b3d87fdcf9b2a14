/** Every tool against the mistakes of a first day, and against input past its limits. */
import { assert } from "./support/assert.ts";
import { startServers } from "./support/udb.ts";
import { freePort, Workdir } from "./support/workdir.ts";

const IS_LINUX = Deno.build.os === "linux";
const SIDE_BY_SIDE = 4;
/** Ends all of a pipeline that hangs. */
const LONGEST_CASE = "60s";
const MEGABYTE = 1024 * 1024;
const lines = (count, line) => Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");
const TABLES = "@PKey:\n s:user\n@Table:hit\n i:t\n";

const FILES = {
  "a.csv": "user,t\nann,1\n",
  "my file": '{"user":"ann","t":1}\n',
  "many": lines(30_000, (n) => `{"user":"user-${n}","t":${n}}`),
  "empty": "",
  "secret": "",
  "folder/a": "",
  "udb.spec": TABLES,
  "late.json": lines(60_000, (n) => n === 40_000 ? '{"a":1,"late":2}' : '{"a":1}'),
  "wide.json": JSON.stringify(Object.fromEntries(Array.from({ length: 50_000 }, (_, n) => [n, n]))),
  "words": "ab ".repeat(2 * MEGABYTE),
  "brackets": "[".repeat(6 * MEGABYTE),
};

/** A command of each tool that reads the file `@`. */
const READERS = [
  "aq_pp -f @",
  "aq_cnt -f @ -kx - - user",
  "aq_cat -f,sep=, @",
  "aq_ord -f @ -sort t",
  "aq_sess -f @ -t t -k user -tout 1",
  "objcnv -jsn -f @ -d s:user",
  "loginf -f @",
];
const Q = 'q --json-input "select * from @"';

/** What stands for `@`, the exit codes of the aq tools and of q, and a part of the message. */
const FILE_MISTAKES = [
  ["nothing", 11, 30, "nothing"],
  ["folder", 11, 199, "it is a folder"],
  ["secret", 11, 199, "permission denied"],
  ["my file", 11, 30, 'if you mean "my file", put it in quotes'],
  ["'my file'", 0, 0, ""],
  ["“many”", 2, 30, "typographic quotes"],
];

const typed = (command) => `script -qec '${command}' /dev/null >&2`;
const readOnlyHome = (command) => `unset \${!XDG_@}; HOME=$PWD/folder ${command}`;
const endless = (command) => `{ yes | tr -d '\\n' || true; } 2>/dev/null | ${command}`;

/** Each case is a command, its exit code and a part of its message. */
const casesFor = (port) => [
  ...FILE_MISTAKES.flatMap(([file, code, qCode, text]) => [
    ...READERS.map((command) => [command.replace("@", file), code, text]),
    [Q.replace("@", file), qCode, text],
  ]),
  ...[...READERS, Q, "aq_udb -exp up:hit", "ess cat @"].flatMap((command) => [
    [`${command.replace("@", "many")} >/dev/full`, 22, "no space left"],
    // The report of loginf fits into the pipe.
    [`${command.replace("@", "many")} | head -1`, command.startsWith("loginf") ? 0 : 141, ""],
  ]),
  ...["aq_pp", "aq_cnt", "aq_ord -sort t", "aq_sess -t t -k user -tout 1"].map((tool) => [
    `${tool} -f empty`,
    13,
    "it is empty, so it names no columns; give -d",
  ]),
  ["q -H 'select * from empty'", 117, "is empty"],

  [typed("aq_pp"), 13, "reading what you type, until Ctrl-D"],
  [typed("aq_cnt"), 13, "reading what you type"],
  [typed("aq_cat"), 0, "reading what you type"],
  [typed("loginf"), 0, "reading what you type"],
  [typed('q "select * from -"'), 0, "reading what you type"],
  ["aq_ord", 2, "-sort is missing"],
  ["aq_sess", 2, "-t is missing"],
  ["objcnv", 2, "give -jsn or -xml"],
  ...["aq_udb", "udbd", "ess"].map((tool) => [tool, 2, "say what to do"]),
  ["q", 1, "give a query"],

  ["aq_pp a.csv", 2, "write -f a.csv"],
  ["aq_pp -f a.csv -c user,t", 2, "separate names with spaces"],
  ["aq_pp -f a.csv -sort t", 2, "aq_ord sorts rows"],
  ["aq_pp -f a.csv -c month", 2, "choose from user, t, or the derived ts, day, hour"],
  ["aq_pp -f a.csv -filt 'user like \"a%\"'", 2, 'write ~~ "*text*" for "like"'],
  ["aq_cnt -f a.csv -by huor", 2, 'did you mean "hour"?'],
  ["aq_cnt -f a.csv -by 'sum(t)'", 2, "write SUM:t"],
  ["q a.csv", 1, "a.csv is no query"],
  ["q select 1", 1, "give it whole and in quotes"],
  ["aq_pp -f '~/a.csv'", 11, "write $HOME"],
  ["aq_pp -f ''", 11, "the name is empty"],
  ["aq_pp -f,+1 a.csv -d s:a i:b s:c", 13, "line 2: 2 fields where the column spec has 3"],
  ["aq_pp -f a.csv -d 's:a i:b'", 2, "a word of its own"],
  ["q -d, -c 3 -m strict 'select * from a.csv'", 2, "the rows have 2 columns, but -c says 3"],
  ["printf '名前,t\\nann,1\\n' | aq_pp", 0, '"名前" is col_1'],
  [
    `echo '{"a":[1],"z":2}' | aq_pp -f,jsn,nox - -d 's:b:a[0]' -o /dev/null`,
    13,
    'takes the key "z"',
  ],
  ["q 'select * from late.json'", 0, 'no column takes the key "late", so it is left out'],
  ["q 'select count(*) from late.json' 2>/dev/null | grep -qx 60000", 0, ""],

  ["q “select 1”", 2, "typographic quotes"],
  ["q –H 'select 1'", 2, "typographic dash"],
  ["q 'select ‘a’'", 1, "typographic quotes"],
  ["aq_udb -exp “up:hit”", 2, "typographic quotes"],
  [`udbd start ${port} –q`, 2, "typographic dash"],
  ["ess category add a ‘*.csv’", 2, "typographic quotes"],
  ["ess cat nothing", 11, "there is no file nothing"],
  ["ess cat secret", 11, "permission denied"],

  ["aq_udb -exp down:hit", 31, `start it with "udbd start ${port}"`],
  ["aq_pp -f a.csv -imp down:hit", 31, `start it with "udbd start ${port}"`],
  [`udbd start ${port} a.csv`, 3, "cannot use the work folder"],
  [readOnlyHome("aq_pp -f a.csv"), 0, ""],
  [readOnlyHome("q 'select 1'"), 0, ""],
  [readOnlyHome("aq_pp -f a.csv -imp local:hit"), 3, "set XDG_STATE_HOME"],
  [readOnlyHome(`udbd start ${port}`), 3, "set XDG_STATE_HOME"],
  [readOnlyHome("ess select local"), 22, "set ESS_CACHE_DIR"],

  [endless("aq_pp"), 13, "longer than 16777216 bytes"],
  [endless("loginf"), 13, "longer than 16777216 bytes"],
  [endless("aq_udb -spec /dev/stdin -exp hit"), 2, "larger than 1 MB"],
  [endless("aq_pp -f a.csv -pmod m /dev/stdin"), 2, "over 1 MB"],
  ["aq_pp -f words | wc -l | grep -qx 2", 0, ""],
  ["aq_pp -f brackets", 13, "no whole record"],
  ["q 'select 1 from words'", 1, "more than 2000 columns"],
  ["q 'select 1 from wide.json'", 1, "more than 2000 columns"],
  ...[100_000, 4_000_000].map((count) => [
    `aq_pp -f,esc,eok <(echo x,y; yes 'a,b\\' | head -${count}) -d s:a s:b -stat`,
    0,
    "rec=2 err=1",
  ]),
];

/** Root gives up its right to ignore permissions. V8 reserves most of the 3 GB as it starts. */
function runConfined(dir, command) {
  const script = `ulimit -d 3000000; ${command}`;
  const timed = [LONGEST_CASE, "bash", "--norc", "-o", "pipefail", "-c", script];
  if (Deno.uid() !== 0) return dir.run("timeout", timed);
  const rights = "-dac_override,-dac_read_search";
  return dir.run("setpriv", [
    `--bounding-set=${rights}`,
    `--inh-caps=${rights}`,
    "timeout",
    ...timed,
  ]);
}

function processesIn(folder) {
  return Array.from(Deno.readDirSync("/proc"), ({ name }) => name).filter((pid) => {
    try {
      return Deno.readLinkSync(`/proc/${pid}/cwd`) === folder;
    } catch {
      return false;
    }
  });
}

const namesIn = (folder) => Array.from(Deno.readDirSync(folder), ({ name }) => name).sort();

Deno.test("a mistake gets a helpful line and its exit code, and leaves nothing behind", {
  ignore: !IS_LINUX,
}, async () => {
  await using dir = new Workdir(FILES);
  await startServers(dir, 1, { up: TABLES });
  assert.equal((await dir.bash("aq_pp -f many -imp up:hit")).code, 0);
  const port = freePort();
  dir.write(".conf/down.spec", `@Server: 127.0.0.1:${port}\n${TABLES}`);
  Deno.chmodSync(`${dir.path}/secret`, 0);
  Deno.chmodSync(`${dir.path}/folder`, 0o555);
  const traces = () => [namesIn(dir.path), namesIn(dir.env.TMPDIR), processesIn(dir.path)];
  const before = traces();

  const cases = casesFor(port).values();
  const failures = [];
  await Promise.all(Array.from({ length: SIDE_BY_SIDE }, async () => {
    for (const [command, wanted, text] of cases) {
      const { code, stderr } = await runConfined(dir, command);
      const isHelpful = text === "" ? stderr === "" : stderr.includes(text);
      if (code !== wanted || !isHelpful) failures.push(`${command} gave ${code}: ${stderr}`);
    }
  }));
  Deno.chmodSync(`${dir.path}/folder`, 0o755);
  assert.deepEqual(failures, []);
  assert.deepEqual(traces(), before);
});
