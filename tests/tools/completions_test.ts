import { optionName } from "../../core/cli/_clauses.ts";
import { candidatesFor } from "../../tools/completions/candidates.ts";
import { TOOLS } from "../../tools/table.ts";
import { assert } from "../support/assert.ts";
import { isInstalled } from "../support/programs.ts";
import { Workdir } from "../support/workdir.ts";

const wordsFor = async (line) => (await candidatesFor(line.split(" "))).map(({ word }) => word);

Deno.test("the last word completes to what the tool takes there", async () => {
  const cases = [
    ["aq aq_c", "aq_cnt aq_cat"],
    ["aq or", "ord"],
    ["aq completions ", "bash zsh fish"],
    ["aq pp -fi", "-filt"],
    ["/bin/aq_pp -f x -ev", "-eval"],
    ["aq_pp --", "--help --version"],
    ["aq_pp -f ", ""],
    ["aq_pp -f,+1,se", "-f,+1,sep="],
    ["aq_pp -f,eok,e", "-f,eok,esc -f,eok,escq -f,eok,enc= -f,eok,exact"],
    ["aq_pp -o,not", "-o,notitle"],
    ["aq_pp -grep,re", "-grep,req -grep,rev"],
    ["aq_pp -sub,re", "-sub,req"],
    ["aq_pp -map,pc", "-map,pcre"],
    ["aq_pp -filt,", ""],
    ["aq_udb -crt,", "-crt,spec="],
    ["aq_udb -exp db -sort,", "-sort,dec -sort,ncas"],
    ["q --output-d", "--output-delimiter"],
    ["udbd -mem 5 st", "start stop status"],
    ["udbd start -me", "-mem -memx"],
    ["udbd start ", ""],
    ["ess category c", "change copy"],
    ["ess category change date", "dateregex dateformat"],
    ["ess stream a b c --th", "--threads"],
    ["ess ls --r", "--recursive"],
    ["ess use -", "-h --help"],
    ["aq nothing -", ""],
  ];
  for (const [line, words] of cases) assert.equal((await wordsFor(line)).join(" "), words, line);
});

Deno.test("every option that takes attributes offers some", async () => {
  for (const { name, load } of TOOLS) {
    const options = (await load()).command.options.filter(({ syntax }) => syntax.includes("[,"));
    for (const { syntax } of options) {
      assert.notDeepEqual(
        await wordsFor(`${name} ${optionName(syntax)},`),
        [],
        `${name} ${syntax}`,
      );
    }
  }
});

/** What is typed before Tab, and the line after it, where an X is typed next. */
const TYPED = [
  ["aq_pp -fi", "aq_pp -filt X"],
  ["aq pp -f,sep=:,eo", "aq pp -f,sep=:,eokX"],
  ["aq_pp -f sal", "aq_pp -f sales.csv X"],
  ["ess category del", "ess category delete X"],
];

/** Each shell on a terminal, where Ctrl-T adds the line to `lines` and clears it. */
const SESSIONS = {
  bash: [
    "bash --norc -i",
    `eval "$(aq completions bash)"; bind -x '"\\C-t": echo "$READLINE_LINE" >> lines; READLINE_LINE='`,
  ],
  zsh: [
    "zsh -f -i",
    `autoload compinit; compinit -u -D; eval "$(aq completions zsh)"
    note() { print -r -- $BUFFER >> lines; BUFFER= }; zle -N note; bindkey '^T' note`,
  ],
};

for (const [shell, [start, setup]] of Object.entries(SESSIONS)) {
  const ignore = !isInstalled(shell) || !isInstalled("script") || Deno.build.os !== "linux";
  Deno.test(`Tab completes in ${shell}`, { ignore }, async () => {
    await using dir = new Workdir({ "sales.csv": "", setup });
    const keys = TYPED.map(([typed]) => `${typed}\tX\x14`).join("");
    const stdin = `source ./setup\n${keys}exit\n`;
    await dir.run("script", ["-qc", start, "/dev/null"], { stdin, env: { TERM: "xterm" } });
    assert.equal(dir.read("lines"), TYPED.map(([, line]) => `${line}\n`).join(""));
  });
}

Deno.test("Tab completes in fish", { ignore: !isInstalled("fish") }, async () => {
  await using dir = new Workdir({ "sales.csv": "" });
  const script = "aq completions fish | source; for line in $argv; complete -C $line; end";
  const lines = TYPED.map(([typed]) => typed);
  const { stdout } = await dir.run("fish", ["--no-config", "-c", script, ...lines]);
  assert.deepEqual(stdout.match(/^\S+/gm), ["-filt", "-f,sep=:,eok", "sales.csv", "delete"]);
});

Deno.test("an unknown shell is refused", async () => {
  await using dir = new Workdir();
  const { code, stderr } = await dir.run("aq", ["completions", "bsah"]);
  assert.equal(stderr, 'aq completions: no completions for "bsah"; did you mean "bash"?\n');
  assert.equal(code, 2);
});
