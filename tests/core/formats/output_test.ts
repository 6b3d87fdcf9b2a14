import { testCommands } from "./support.ts";

const FILES = { f: '"x,""y""\\",99.91,255\n' };
const PP = "pp -f f -d s:a f:b i:c";

testCommands("the attributes of -o", [
  [PP, '"a","b","c"\n"x,""y""\\",99.909999999999997,255\n'],
  [`${PP} -o,sep=\\| - -c a c`, 'a|c\nx,"y"\\|255\n'],
  [`${PP} -o,csv,sep='\\x3b' - -c a c`, '"a";"c"\n"x,""y""\\";255\n'],
  [`${PP} -o,tsv - -c c c -o,noq,notitle - -c a`, 'c\tc\n255\t255\nx,"y"\\\n'],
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
