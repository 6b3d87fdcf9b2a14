import { testCommands } from "../../support/commands.ts";

const FILES = { f: '"x,""y""\\",99.91,255\n' };
const PP = "pp -f f -d s:a f:b i:c";

testCommands("the attributes of -o", [
  [PP, '"a","b","c"\n"x,""y""\\",99.909999999999997,255\n'],
  [`${PP} -o,sep=\\| - -c a c`, 'a|c\nx,"y"\\|255\n'],
  [`${PP} -o,csv,sep='\\x3b' - -c a c`, '"a";"c"\n"x,""y""\\";255\n'],
  [`${PP} -o,tsv - -c c c -o,noq,notitle - -c a`, 'c\tc\n255\t255\nx,"y"\\\n', /^warning/, 0],
  [`${PP} -o,esc,notitle - -c a`, '"x\\,\\"y\\"\\\\"\n'],
  [`${PP} -o,noq,esc,notitle,nodelay - -c a`, 'x\\,\\"y\\"\\\\\n'],
  [
    "echo 1234567.125 | pp -d f:a -o,fmt_g,notitle - -o,fmt_short,notitle -",
    "1.23457e+06\n1234567.125\n",
  ],
  [`echo old >o; ${PP} -o o -c c; ${PP} -o,app,notitle o -c c; cat o`, '"c"\n255\n255\n'],
  [`${PP} -o,bin,sep=: -`, "", /sep and bin exclude each other/, 2],
], FILES);

testCommands("the forms of -c", [
  [`${PP} -c C c:Total c+%x b:Price+%+.1f`, '"c","Total","c","Price"\n255,255,ff,+99.9\n'],
  [`${PP} -var i:v 4 -c v '*' '~a' '!b'`, '"v","c"\n4,255\n'],
  [`${PP} -c '^b:Price+%.0f' '~a'`, '"Price","c"\n100,255\n'],
  [`${PP} -c '~a' '~b' '^c:n' '^n+%05d'`, '"n"\n00255\n'],
  [`${PP} -c 'c:say "x"'`, '"say ""x"""\n255\n'],
  [`${PP} -c a '~b'`, "", /"b" is not among the columns chosen before it/, 2],
  [`${PP} -c a '~a'`, "", /no column is left to output/, 2],
  [`${PP} -c a+%d`, "", /a print format is for numbers/, 2],
  [`${PP} -c c+%s`, "", /print format "%s"/, 2],
], FILES);

const { raw } = String;

testCommands("JSON output", [
  [`${PP} -o,jsn -`, raw`{"a":"x,\"y\"\\","b":99.909999999999997,"c":255}` + "\n"],
  [`${PP} -o,jsn,notitle,esc,noq,fmt_g - -c b`, '{"b":99.909999999999997}\n'],
  [`${PP} -o,jsn,fmt_short - -c 'b:"\t'`, raw`{"\"\t":99.91}` + "\n"],
  [
    `${PP} -o,jsn - -c b+%.1f c:x+%x c:z+%05d 'c:q+"%d"'`,
    raw`{"b":99.9,"x":"ff","z":"00255","q":"\"255\""}` + "\n",
  ],
  [
    "echo ::1,nan,1.2.3.4 | pp -d ip:a f:b ip:c -o,jsn - -c a b b:f+%f c",
    '{"a":"::1","b":null,"f":null,"c":"1.2.3.4"}\n',
  ],
  ["head -c 900000 /dev/zero | tr '\\0' '\\1' | pp -d s:a -o,jsn - | wc -c", "5400009\n"],
  [`${PP} -o,jsn,tsv -`, "", /tsv and jsn exclude each other/, 2],
], FILES);

testCommands("tables", [
  [
    "pp -f t -d s:name f:mean is:n s:note -o,table -",
    "name           mean   n  note\n" +
    "-------  ----------  --  ---------\n" +
    "日本語      3.14159  -7  \\x1b[2J\\t\n" +
    "e\u0301👍      1234567.13  12\n" +
    "two\\nup         nan   0  \\u202e\n",
  ],
  [
    "pp -f t -d X f:a -o,table,notitle,fmt_short - -c a a+%.0f",
    "3.14159265        3\n1234567.13  1234567\n       nan      nan\n",
  ],
  ["pp -f /dev/null -d i:n -o,table -", "n\n-\n"],
  ["seq 9 10 | pp -d i:n -var i:v 5 -o,table - -ovar -", ' n\n--\n 9\n10\n"v"\n5\n'],
  [
    "seq 9 10 | aq_cnt -d i:n -kx,table - k n -o,table -",
    " n\n--\n 9\n10\nrow  k\n---  -\n  2  2\n",
  ],
  ["yes 1 | pp -d i:n -o,table - | head -3", "n\n-\n1\n", "", 141],
  [
    "printf '%090d,1\na,2\n' 0 | pp -d s:a i:b -o,table,notitle - | awk '{ print length }'",
    "93\n83\n",
  ],
  [
    `seq 30000 >n; for t in 1 3; do AQ_BLOCK_SIZE=999 pp -f n -d i:n -threads $t -o,table $t; done
    cmp 1 3 && sed -n '3p;10001,10002p' 3`,
    "   1\n9999\n10000\n",
  ],
  [
    "mkfifo seen; (echo 1; cat seen) | pp -d i:n -o,table,nodelay - | (head -3; : >seen)",
    "n\n-\n1\n",
  ],
  ["pp -d i:n -var s:o a -o,table,fvar o", "", /fvar and table exclude each other/, 2],
  ["pp -d i:n -o,table - -o -", "", /a table cannot take turns with another -o/, 2],
], { t: '日本語,3.14159265,-7,\x1b[2J\t\ne\u0301👍,1234567.13,12,\n"two\nup",nan,0,\u202e\n' });

testCommands("output for a spreadsheet", [
  [
    "pp -f f -d s:a -o,excel - -c a:=a",
    `\ufeff"'=a"\n"'=1+""2"""\n"'+a"\n"'-1+1"\n"'@b"\n"'\tc"\n"' =d"\n"'＝e"\n"-1.5"\n"-"\n"a=b"\n`,
  ],
  [
    "for n in -1 -2; do echo a,$n | pp -d s:a is:n -o,excel,sep=\\;,notitle,app o; done; cat o",
    '\ufeff"a";-1\n"a";-2\n',
  ],
  [
    "printf 'a\\nb\\na' | pp -d s:a -var s:o '' -eval o 'a + \".gz\"' -o,fvar,excel o; zcat a.gz",
    '\ufeff"a"\n"a"\n"a"\n',
  ],
  ["pp -d s:a -o,excel,noq -", "", /excel and noq exclude each other/, 2],
  ["pp -d s:a -o,excel,esc -", "", /excel and esc exclude each other/, 2],
  ["pp -d s:a -o,excel,jsn -", "", /excel and jsn exclude each other/, 2],
], { f: '=1+"2"\n+a\n-1+1\n@b\n\tc\n =d\n＝e\n-1.5\n-\na=b\n' });

const ONE_WARNING = /^warning: an unquoted string [^\n]*add esc[^\n]*$/;

testCommands("an unquoted string that will not read back is reported once", [
  [`printf '"a\nb"' | rows -d s:a -o,tsv -`, "a\nb\n", ONE_WARNING, 0],
  ["echo 'a;b' | rows -d s:a -o,sep=\\;,esc,notitle - -o,tsv -", "a\\;b\na;b\n"],
  [
    `seq -f '%20g:' 200000 >n
    AQ_BLOCK_SIZE=999 pp -f n -d s:a -threads 3 -o,sep=: /dev/null`,
    "",
    ONE_WARNING,
    0,
  ],
]);
