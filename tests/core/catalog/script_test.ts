import { ALONE } from "../../../core/catalog/_reader.ts";
import { Script } from "../../../core/catalog/_shell/script.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

const NAME = `a  b'c"d $(touch ran) \`touch ran\` ; * \\ é\nEOF\n%cols`;

/** Each prints `<`, the value of %FILE, and `>`. */
const CONTEXTS = [
  `printf '<%s>' %FILE`,
  `printf %s '<%FILE>'`,
  `printf %s "<%FILE>"`,
  `printf %s \\<%FILE\\>`,
  `x=%FILE; printf %s "<$x>"`,
  `printf %s "$(printf '<%s>' %FILE)"`,
  `printf %s "$( (printf %s "$(printf %s '<%FILE>')") )"`,
  `printf %s "$(case a in a) printf '<%s>' %FILE;; esac)"`,
  "x=`printf '<%s>' %FILE`; printf %s \"$x\"",
  'printf %s "`printf %s \\"<%FILE>\\"`"',
  'x=`y=\\`printf %s \'<%FILE>\'\\`; printf %s "$y"`; printf %s "$x"',
  `# it's a comment\nprintf '<%s>' %FILE`,
  `: "it's" '"' \\' a#b $((1 << (2))); printf '<%s>' %FILE`,
  `cat <<EOF\n<%FILE>\nEOF`,
  `cat <<EOF\n$(printf '<%s>' %FILE)\nEOF`,
  `cat <<-'E F' | cat\n\t<%FILE>\n\tE F\n`,
  `: <<A <<"B"\nit's\nA\n"\nB\nprintf '<%s>' %FILE`,
];

function run(dir, shell, command, more = {}) {
  const facts = { ...ALONE, path: `folder/${NAME}`, ...more };
  const { text, env } = new Script(command, facts).invocation(facts);
  return dir.run(shell, ["-c", text], { env });
}

Deno.test("a name arrives whole and is never run, wherever it stands", async () => {
  await using dir = new Workdir();
  const cases = [
    ...CONTEXTS.flatMap((command) => [["sh", command], ["bash", command]]),
    ["bash", `printf %s $'\\x3c%FILE\\x3e'`],
    ["bash", `cat <<< "<%FILE>"`],
  ];
  await Promise.all(cases.map(async ([shell, command]) => {
    const { stdout, stderr } = await run(dir, shell, command);
    assert.equal(stdout.trimEnd() + stderr, `<${NAME}>`, `${shell}: ${command}`);
  }));
  assert.equal(dir.exists("ran"), false);
});

Deno.test("the other substitutions give their values", async () => {
  await using dir = new Workdir();
  const facts = { path: "a/b/c.csv.gz", columnSpec: "S:a sep:' ' S:b:$(x)", delimiter: "|" };
  const cases = [
    ["printf '[%s]' %path %file %FILE %delim", "[a/b][c.csv][c.csv.gz][|]"],
    ["printf '[%s]' %cols", "[S:a][sep: ][S:b:$(x)]"],
    [`x=%cols; printf '[%s]' "$x" '%cols'`, `[${facts.columnSpec}]`.repeat(2)],
    ["printf %s $((%thread_id + %num_threads + %node_id + %num_nodes)) \\%file", "4%file"],
    ["cat <<'EOF'\n$HOME `x` \\ %file\nEOF", "$HOME `x` \\ c.csv\n"],
  ];
  for (const [command, expected] of cases) {
    assert.equal((await run(dir, "sh", command, facts)).stdout, expected);
  }
});

Deno.test("a name that the command itself would read as code is refused", () => {
  const invoke = (command, path) => new Script(command, { ...ALONE, path }).invocation({ path });
  for (const command of ["eval echo %file", "sh -c 'echo %file'", "echo 'ls %file' | bash"]) {
    assert.throws(() => invoke(command, "a;b"), /could run its name as code/);
    assert.equal(invoke(command, "é_1.gz").env.ESS_STEM, "é_1");
  }
  assert.throws(() => invoke("echo $((%file))", "a[$(b)]"), /could run its name as code/);
  assert.equal(invoke("aq_pp -eval s:a %file | ./load.sh -c", "a;b").env.ESS_FILE, "a;b");
});
