/** The awkward files that the cases read. */
import { gzipSync } from "node:zlib";

const PEOPLE = `name,age,city,score
Ana,34,Porto,7.5
Bo,28,"New York, NY",9
Chloé,,Lyon,
Dev,41,Porto,3.25
"Eve ""E"" Ng",28,,10
`;

const lines = (count, line) =>
  Array.from({ length: count }, (_, at) => `${line(at + 1)}\n`).join("");
const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const utf16 = (text) =>
  new Uint8Array(Uint16Array.from(`\ufeff${text}`, (unit) => unit.charCodeAt(0)).buffer);

export const FILES = {
  "people.csv": PEOPLE,
  "people.csv.gz": gzipSync(PEOPLE),
  "cities.csv": "city,country,zip code\nPorto,PT,04000\nLyon,FR,69001\nOslo,NO,0150\n",
  "bom.csv": `\ufeff${PEOPLE}`,
  "utf16.csv": utf16(PEOPLE),
  "latin1.csv": latin1(PEOPLE),
  "sjis.csv": latin1("\x96\xbc\x91\x4f,n\n\x95\x5c,1\n"),
  "crlf.csv": 'a,b\r\n1,"x\r\ny"\r\n2,z\r\n',
  "cr.csv": "a,b\r1,x\r2,y\r",
  "mixed.csv": "a,b\n1,x\r2,y\r\n3,z",
  "ragged.csv": "1,2\n1,2,3\n1\n\n  \n1,2,3,4\n",
  "few_titles.csv": "a,b\n1,2,3\n4,5,6\n",
  "many_titles.csv": "a,b,c\n1,2\n4,5\n",
  "odd_titles.csv": 'first name,a`b,"x""y",select,é,a.b,x); drop table t; --\n1,2,3,4,5,6,7\n',
  "twice.csv": "a,a\n1,2\n",
  "cased.csv": "a,A\n1,2\n",
  "numbered.csv": "a,2020\n1,2\n",
  "untitled.csv": "a,,c\n1,2,3\n",
  "titles_only.csv": "a,b\n",
  "empty.csv": "",
  "quotes.csv": String.raw`"a"b,c"d,"e""f","g\"h",i\,j,k\\l,m\n,"o" ,  "p,q",'r'` + "\n",
  "numbers.csv":
    "007,1e3,+5,1_000,0x10,inf,nan, 5 ,99999999999999999999,.5,5.,-0,1e999,9007199254740993,-9223372036854775808\n",
  "late.csv": `a,b\n${lines(150, (n) => `${n},${n}`)}x,2.5\n,\n 7 ,1e2,9\n8\n`,
  "text_at_100.txt": `${lines(99, String)}x\n`,
  "text_at_101.txt": `${lines(100, String)}x\n`,
  "spaces.txt":
    '  PID USER   COMMAND\n    1 root   /sbin/init splash\n  204 www    "a b"  \n 3310 root   x\\ y\n',
  "tabs.tsv": "k\tv\tw\na\t 1\tx y\nb\t\t\n",
  "bars.txt": "k|v\na|1\nb c|2\n",
  "section.txt": "k§v\n¦a§1\n",
  "wide_text.csv": "t,n\n日本語,1\n😀x,2\nnul\0l,3\n",
  "logs/day-1.csv": "k,v\na,1\nb,2\n",
  "logs/day-2.csv": "k,v\na,3\n",
  "logs/day-3.csv": "k,v\n",
  "logs/other.txt": "k,w\nc,4\n",
  "query.sql": "select name\nfrom people.csv\nwhere age > 30\n",
  "latin1.sql": latin1("select age is null from people.csv where name = 'Chloé'"),
  "qrc/.qrc":
    "# mine\n[options]\ndelimiter = ,\nskip_header=True\noutput_header: yes\noutput_delimiter=;\n",
  "bad.qrc": "[options]\nbeautify=maybe\n",
};
