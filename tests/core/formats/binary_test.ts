import { testCommands } from "../../support/commands.ts";

const fixture = (name) =>
  Deno.readFileSync(new URL(`../../fixtures/formats/${name}`, import.meta.url));

const SPEC = "s:name f:price l:big ls:low i:count is:delta ip:host";
const TITLE = '"name","price","big","low","count","delta","host"\n';
const ROWS = '"a ""b""",1.5,18446744073709551615,-9223372036854775808,4294967295,-7,192.0.2.1\n' +
  ",0,0,0,0,0,0.0.0.0\n" +
  '"é",-2.25,1,2,3,4,2001:db8::1\n';

testCommands("version 1 of bin and aq stays readable, and is what is written", [
  ["pp -f,aq v1.aq", TITLE + ROWS],
  [`rows -f,bin v1.bin -d ${SPEC}`, ROWS],
  [
    `pp -f rows.csv -d ${SPEC} -o,aq new.aq -o,bin new.bin; cmp new.aq v1.aq && cmp new.bin v1.bin`,
    "",
  ],
  ["cat v1.aq v1.aq | gzip | rows -f,aq -", ROWS + ROWS],
  ["rows -f,bin,+2 v1.aq -d s,up:a X XL X X is:b X", '"é",4\n'],
], { "v1.aq": fixture("version1.aq"), "v1.bin": fixture("version1.bin"), "rows.csv": ROWS });

testCommands("binary input that does not fit is refused, after the rows before the fault", [
  ["echo x,y | pp -d s:a s:b -o,aq ab -o,bin b -o,aq ba -c b a -o,aq a -c a", ""],
  ["rows -f,aq ab ba a", '"x","y"\n"x","y"\n"x",\n'],
  ["rows -f,aq a ab", '"x"\n', "ab: column b is not in the first input"],
  [
    "cat ab ba | rows -f,aq -",
    '"x","y"\n',
    /^standard input: its columns change from a b to b a; /,
  ],
  ["cat ab a | rows -f,aq -", '"x","y"\n', "standard input: it holds the types S, not S S"],
  ["rows -f,bin b -d s:a i:b", "", "b: it holds the types S S, not S I"],
  ["rows -f,aq b", "", "b: it is bin, which has no column names; use -f,bin and -d"],
  ["rows -f ab -d s:a", "", "ab: it is the binary output of an aq tool; use -f,aq or -f,bin"],
  ["echo a,b | rows -f,aq -", "", /it is not in the bin or aq format/],
  ["head -c 14 ab | rows -f,aq -", "", "standard input: it is cut short in its header", 12],
  ["cat ab ab | head -c -1 | rows -f,aq -", '"x","y"\n', /cut short in the middle of a record/, 12],
  [String.raw`printf '\x89AQ\xff\3\0\0\0\0\0\0\0' | rows -f,aq -`, "", /format version 3/],
  [
    String.raw`(cat a; printf '\4\0\0\0\7\0\0\0'; cat a) | rows -f,aq,eok -`,
    '"x"\n"x"\n',
    "standard input record 2: the record is damaged",
    0,
  ],
  ["rows -f,aq ab -d s:a", "", /carries its own column spec; remove -d/, 2],
]);
