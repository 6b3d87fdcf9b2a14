import { Buffer } from "node:buffer";
import { assert } from "../../../support/assert.ts";
import { sameOnThreads, testCommands } from "../../../support/commands.ts";
import { Workdir } from "../../../support/workdir.ts";

/** Some text, and the titles and records that it has. */
function reading(text, expected) {
  return [`pp -f,qui - <<'EOF'\n${text}\nEOF`, `${expected}\n`];
}

testCommands("comments, and what only looks like one", [
  reading("# a, b\n# c, d\nx,y\n1,2\n# e, f\n3,4\n#end", '"x","y"\n1,2\n3,4'),
  reading("## a, b\n#chrom,pos\nc1,5", '"chrom","pos"\n"c1",5'),
  reading("colour,n\n#fff,1\nred,2", '"colour","n"\n"#fff",1\n"red",2'),
  reading('name,text\nx,"a\n# b"\n# c\ny,z', '"name","text"\n"x","a\n# b"\n"y","z"'),
  reading('# a\n{"a":1}\n# b\n{"a":2}', '"a"\n1\n2'),
  reading('# a\n[\n{"a":1},\n{"a":2}\n]', '"a"\n1\n2'),
  ["printf '# of,b\\nx,y\\nz,w\\n' | loginf -o_pp_col -", "S:of\nS:b\n"],
  ["printf '// a\\n1 2\\n' | rows -f,comment=// - -d i:a sep:' ' i:b", "1,2\n"],
]);

testCommands("backslashed quotes, invisible characters and stray bytes", [
  reading('id,path,name\n1,C:\\temp,"\\"B\\", Jr"', '"id","path","name"\n1,"C:\\temp","""B"", Jr"'),
  ["printf 'id,n\\n1,\\342\\200\\2137\\n' | rows", "1,7\n", /in "\\u200b7"/, 0],
  ["pp -f stray | cmp - stray", "", /^stray: warning: some bytes are not UTF-8[^\n]*$/, 0],
  ["rows -f,utf8 stray > /dev/null", "", /line 22: the byte 0xe4 is not UTF-8/],
], { stray: Buffer.from(`"id","s"\n${'1,"a"\n'.repeat(20)}2,"\xe4\xe5\xe3\xff"\n`, "latin1") });

const early = '{"t":1,"u":{"x":1}}\n'.repeat(15_000);

testCommands("a key of JSON that the sample lacks", [
  ["gzip -k late; aq_cnt -f late.gz -k times t", '"row","times"\n15001,2\n'],
  ["rows -f late.gz -filt 'IfNull(u_y_z, 0) > 2' -c t u_y_z", "2,2.5\n"],
  ["cat late | aq_ord -sort,dec u_y_z -c t -notitle | sed -n 1p", "2\n"],
  ["cat late | aq_sess -t t -k u_y_z -tout 9 -c pv -notitle", "15000\n1\n"],
  ["rows -f late.gz -c u_y", "", /no column "u_y"/, 2],
  ["rows -f,nox late.gz -c t > /dev/null", "", /no column takes the key "u.y-z"/],
  ["loginf -f late.gz -o_pp_col -", "I:t\nI:u_x:u.x\nF:u_y_z:u.y-z\n"],
  ["cat late | loginf -o_pp_col -", "I:t\nI:u_x:u.x\nF:u_y_z:u.y-z\n"],
], { late: `${early}{"t":2,"u":{"y-z":2.5}}\n` });

/** Follows the first `-f` that the message for some input offers, and gives the last row. */
function remedy(input, last, rules = "") {
  const read = `${input} | rows ${rules}`;
  const option = `$(${read} 2>&1 > /dev/null | grep -o ' -f,[^ ]*' | head -1 | sed 's/[,;]$//')`;
  return [`${input} | eval "rows ${option} - ${rules}" 2> /dev/null | tail -1`, `${last}\n`];
}

testCommands("the attributes that a message offers read the input", [
  remedy("printf '# a\\n3,y\\n' | cat table -", '3,"y"'),
  remedy("printf '# a, b\\n3,y\\n' | cat table -", '3,"y"'),
  remedy("printf '%s\\n' '3,\"a \\\"b\\\" c\"' | cat table -", '3,"a ""b"" c"'),
  remedy("printf '3\\n' | cat table -", "3,"),
  remedy("printf 'n,s\\n3,y\\n' | cat table -", '3,"y"'),
  remedy("printf 'many,y\\n3,y\\n' | cat table -", '6,"y"', "-eval n n+n"),
  remedy("printf 'text\\n[1]\\n{\"t\":3}\\n' | cat json -", "3,"),
  remedy("printf 'sep=;\\na;b\\n1;2\\n'", "1,2", "-d i:a i:b"),
], { table: `n,s\n${"1,abcdefgh\n".repeat(25_000)}`, json: early });

Deno.test("threads skip the same comments", async () => {
  const table = `n,s\n${'1,"a\n# kept"\n# it"s, skipped\n2,b\n'.repeat(1000)}`;
  await using dir = new Workdir({ table });
  const { stdout } = await sameOnThreads(dir, "aq_pp -f table -notitle", 61);
  assert.equal(stdout, '1,"a\n# kept"\n2,"b"\n'.repeat(1000));
});
