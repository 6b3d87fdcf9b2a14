import { assert } from "../../support/assert.ts";
import { testCommands } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const { raw } = String;
const DAMAGED = /^cannot read .*: its gzip data is cut short or damaged/;

testCommands("gzip is known by its content, and may have several members", [
  [
    "echo 1 >p.gz; (echo 2 | gzip; gzip </dev/null; echo 3 | gzip) >z; rows -f p.gz z -d i:n",
    "1\n2\n3\n",
  ],
  ["(cat z; head -c 300000 /dev/zero) | rows -d i:n", "2\n3\n"],
  ["(cat z; head -c 9 /dev/zero; cat z) | rows -d i:n", "2\n3\n2\n3\n"],
  ["(cat z; echo text) | rows -d i:n >/dev/null", "", DAMAGED, 12],
  ["seq 3 | gzip | head -c -4 >cut; rows -f,eok cut -d i:n", "1\n2\n3\n", DAMAGED, 12],
  ["head -c 5 z | rows -d i:n", "", DAMAGED, 12],
  ["seq 500000 | gzip >z; rows -f z -d i:n -quitafter", "1\n"],
  ["head -c -8 z | rows -d i:n | tail -1", "500000\n", DAMAGED, 12],
]);

const WORD = '"é日"\n';

testCommands("marks and encodings", [
  [raw`printf '\xef\xbb\xbf"é日"' >f; rows -f f -f,+3b f -f,enc=latin1 f -d s:a`, WORD.repeat(3)],
  [raw`printf '\xff\xfe\xe9\0\xe5\x65\r\0\n\0' | gzip | rows -d s:a`, WORD],
  [raw`printf '\xfe\xff\0\xe9\x65\xe5' | rows -d s:a`, WORD],
  [raw`printf '1\0002\0\n\0' | rows -d i:a`, "12\n"],
  [raw`printf '\xe9\x80' | rows -f,enc=windows-1252 - -d s:a`, '"é€"\n'],
  [raw`printf '\x95\x5c' | rows -f,enc=cp932,esc - -d s:a`, '"表"\n'],
  [raw`printf '\x95\n' | rows -f,enc=sjis - -d s:a`, "", /it is not valid shift_jis/, 12],
  [raw`printf '\xff\xfe\0\0a\0\0\0' | rows -d s:a`, "", /it is UTF-32; convert it/, 12],
  ["rows -f,enc=runes - -d s:a", "", /unknown encoding "runes"/, 2],
]);

testCommands("a file that cannot be used is named, and nothing is lost", [
  ["pp -f f gone -d i:n -o kept", "", "cannot open gone: no such file or directory", 11],
  [
    "mkdir d; pp -f d -d i:n -o kept",
    "",
    "cannot open d: it is a folder; name its files, as in d/*",
    11,
  ],
  ["pp -f f -d i:n -o kept -o new -c m", "", /no column "m"/, 2],
  ["aq_cnt -f f -d i:n -kx kept k n -o,nope new", "", /unknown attribute "nope"/, 2],
  ["ln f link; pp -f f -d i:n -o link", "", /the output link is also the input f; /, 2],
  ["pp -d i:n -o f <f", "", /is also the input/, 2],
  ["pp -f f -d i:n >>f", "", /is also the input/, 2],
  ["cat f kept; test ! -e new", "1\nold\n"],
  ["pp -f f -d i:n -o gone/o", "", "cannot create gone/o: no such file or directory", 21],
  ["pp -f f -d i:n -o /dev/full", "", "cannot write to /dev/full: no space left on device", 22],
  ["yes 1 | AQ_BLOCK_SIZE=512 rows -d i:n -threads 3 | head -100000 | uniq", "1\n", "", 141],
  ["rows -f /dev/null <(echo 2) - f -d i:n <f", "2\n1\n1\n"],
], { f: "1\n", kept: "old\n" });

Deno.test("the rows of a slow pipe appear as they arrive, with or without workers", async () => {
  await using dir = new Workdir();
  const child = dir.spawn("aq_pp", ["-d", "i:n", "-notitle", "-threads", "3"], {
    stdin: "piped",
    env: { AQ_BLOCK_SIZE: "1024" },
  });
  const timer = setTimeout(() => child.kill("SIGKILL"), 60_000);
  const writer = child.stdin.getWriter();
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  for (const text of ["1\n", "2\n", "1234567\n".repeat(200_000), "3\n"]) {
    const writing = writer.write(new TextEncoder().encode(text));
    let seen = "";
    while (seen.length < text.length) {
      seen += (await reader.read()).value ?? assert.fail("it ended");
    }
    assert.equal(seen, text);
    await writing;
  }
  await writer.close();
  assert.equal((await reader.read()).done, true);
  assert.equal(await new Response(child.stderr).text(), "");
  assert.equal((await child.status).code, 0);
  clearTimeout(timer);
});
