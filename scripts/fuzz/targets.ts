/** What is fuzzed. A target is some samples that work, and a way to run one. */
import { messageFrame } from "../../core/udb/mod.ts";
import { ROOT } from "../paths.ts";
import {
  databaseOf,
  importFrames,
  loadSnapshot,
  planCount,
  planQuery,
  runRules,
  sampleFrames,
  textOfBytes,
} from "./drivers.ts";
import type { Parts } from "./mutate.ts";

export interface Target {
  readonly samples: readonly Parts[];
  run(parts: Parts): void | Promise<void>;
}

const raw = String.raw;
const fileText = (path: string) => textOfBytes(Deno.readFileSync(`${ROOT}/${path}`));
const fixture = (name: string) => fileText(`tests/fixtures/${name}`);

/** Splits a line as a shell would, knowing only single quotes. */
function words(line: string): string[] {
  return (line.match(/(?:'[^']*'|\S)+/g) ?? []).map((word) => word.replaceAll("'", ""));
}

const COLUMNS = "s:user s:text i:count ls:big f:price ip:address";
const ROWS = `ann,/find?q=red+shoes&n=2 09/Sep/2001:03:46:40 +0200,3,-9007199254740993,1.5,192.0.2.1
,,0,0,0,
"b""b",2024-02-29 11:59:59.123 PM,4294967295,9223372036854775807,-1e300,2001:db8::1
\xc3\xa9\xff,${"a".repeat(40)},1,-9223372036854775808,nan,::
`;

function onRows(rules: Parts): Promise<void> {
  return runRules(["-f,eok", "-", "-d", ...words(COLUMNS), ...rules], ROWS);
}

/** Each sample is the attributes of `-f`, the words of `-d`, and the data. */
function format(...samples: Parts[]): Target {
  const run = ([attributes, spec, data]: Parts) =>
    runRules([`-f,eok,${attributes}`, "-", ...spec ? ["-d", ...words(spec)] : []], data);
  return { samples, run };
}

/** Each sample is a line of words, of which `rulesOf` makes rules. */
function rules(rulesOf: (...parts: string[]) => Parts, ...lines: string[]): Target {
  return { samples: lines.map(words), run: (parts) => onRows(rulesOf(...parts)) };
}

function command(run: Target["run"], ...lines: string[]): Target {
  return { samples: lines.map(words), run };
}

const evaluating = (expression: string) => ["-eval", "s:result", `ToS(${expression})`];
const quoted = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;

const BINARY_SPEC = "s:name f:price l:big ls:low i:count is:delta ip:host";
const JSON_LINES = raw`{"k":"a\u00e9\ud83d\n","n":-1.5e2,"a":[{"x":1},{"x":null,"y":[true]}]}
{"k": "", "n": 18446744073709551615, "a": []}`;
const XML = `<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE r [<!ENTITY e "]>">]>
<r v='a&gt;b'><k>a&#65;&#xe9;<![CDATA[<&]]></k><!-- <x> -->
<i id="1"><n>1</n></i><i id="2"/></r>`;

export const TARGETS: Readonly<Record<string, Target>> = {
  csv: format(
    ["csv", COLUMNS, ROWS],
    ["csv,sep=;,+1,nox", "s,trm,up:a l,hex:b", 'a;b\r\n "x\r\ny" ;0xff\r\n5" pipe;1\r\n'],
    ["tsv,esc,+1r", "s:a X f:b", "t\tt\t0\ra\\\tb\\n\t\t1e5\r"],
    ["noq,enc=shift_jis,+2b", "s,clf:a s,n=3,lo:b", '..\\x41\\"\x93\xfa,A,C\n'],
    ["csv", "s:a", '\xff\xfea\0\n\0"\0b\0"\0\n\0'],
  ),
  detected: format(
    ["auto", "", 'name;"unit price";when\r\nann;1.234,5;2024-02-29\r\n"b;b";-7;\r\n'],
    ["auto", "", JSON_LINES],
    ["bytitle,pad,noblank,exact,utf8", "f:b s:a", "a\tb\nx\t1.5\n\t\ny\n"],
  ),
  div: format([
    "div",
    `ip:ip sep:' - [' s:date sep:'] "' s,clf:request sep:'" ' i:status`,
    '192.0.2.1 - [09/Sep/2001] "GET /\\"a\\x41" 200\n::1 - [] "" -\n',
  ], ["div,nox", "sep:< s,n=2:a sep:-- X sep:>", "<ab--c>\r\n<--->\n"]),
  fix: format(["fix", "s,n=4,trm:a X,n=1 i,n=3:b f,n=4,trm:c", "ab  |012 1.5\nabcd|999-2e3\r\n"]),
  tab: format([
    "tab",
    "s,trm:a i:n",
    `<meta charset="windows-1252"><script>'<td>'</script><table><tr><th>T</th></tr>
<TR><td class='>'>&amp;&eacute;&#x41;<br><b>\xe9</b><td>1</TR><!-- c --><tr><td>b<td>2</table>`,
  ]),
  jsn: format(
    ["jsn", "s:k f:n i:x:a[0].x s:all:a", JSON_LINES],
    ["jsn", "s,trm:k i:x:a[*].x s:y:a[*].y[*]", JSON_LINES],
    ["jsn,base=[*]", raw`ls:a s:b:c\.d`, '[\n {"a":-1,"c.d":"\\"x"},\n {"A":2}\n]'],
    ["jsn", "ip:a", '[{"a":"::1"},{"a":"192.0.2.1"}]'],
  ),
  xml: format(
    ["xml,base=r", "s:v:@v s:k i:id:i[*].@id i:n:i[*].n", XML],
    ["xml", "s:r i:n:r.i[0].n", XML],
  ),
  bin: format(["bin", BINARY_SPEC, fixture("formats/version1.bin")]),
  aq: format(["aq", "", fixture("formats/version1.aq").repeat(2)]),
  zip: format(
    ["csv", "s:a i:n", fixture("formats/stored.zip")],
    ["csv", "s:a i:n", fixture("formats/streamed.zip")],
  ),
  expression: rules(
    evaluating,
    "'(count + 1) * big / 7 % 3 - -price'",
    "'(count & 0xff | 4) ^ big'",
    `'!(user == "ann") && (price >= 1.5 || text ~~ "*a?") && address != ToIP("::1")'`,
    raw`'user + "\x41\n" + ToS($RowNum) + SubStr(text, count, -2) + ToUpper(user)'`,
    "'Min(count, big, 2) + Round(price) + Pow(Abs(big), 2) + ToI(price) + ToF(\"1.5\")'",
    `'StrIndex(text, "a", ncas|back) + SHash(MaskStr(user)) + NumCmp(big, price, 1)'`,
    `'MixedCmp(text, "a", BEG, "M", END) || Contain(text, "a") || SubCmpAll(user, "a", "n")'`,
    `'IConv(Base64Dec(Base64Enc(UrlDec(UrlEnc(user)))), "utf8;sjis,eok;-", "utf-16le")'`,
    `'KeyDec(KeyEnc(user, big, address), text, "LS", address) + KDec(KeyEnc(count), "count")'`,
    `'Set("count", price) + KeyHash(user, price) + RxMap(text, "(.)", user, "%%1%%", pcre)'`,
    `'TimeToDate(count, "%c") + TimeToGmDate(big % 99, "%F") + RxRep(text, "a*", "_", all)'`,
  ),
  aq_pp: command(
    (args) => runRules(args, ROWS),
    ...[
      "-if -filt 'count > 1' -eval i:n count -elifnot -true -skip -else -quitafter -endif -o -",
      "-var s:out a -var f:sum 0 -eval sum sum+price -o,fvar,jsn out -ovar,sep=; - -c sum",
      "-cmb,+1,all,req side s,key:user i,cmb:n -sub,pat text side -grep,rev user side X from",
      "-cat,tsv more s:user i:n -alias user who -renam text t -seed 1 -mesg hi -stat -threads 2",
      "-kenc s:key user big -kdec key s:a ls: -rx ncas -o,table - -o,aq,app b -c '~key'",
      "-imp,ddef,seg=1-2/3,nobnk :sale -server 127.0.0.1:1 -mod 'm(1, \"a\")'",
      `-pmod 'unwrap_strv("text", "/", "user", "relax")' -o,excel,fmt_g -`,
      "-evlc s:a user -maprx a . x -notitle -bz 9 -spec udb.spec -udb_imp sale -nonew -tag t",
    ].map((rest) => `-f,eok=9/10,qui=3 in -d ${COLUMNS} ${rest}`),
  ),
  aq_cnt: command(
    planCount,
    "-f,+1 in -d s:user f:price -k wqy:a user -kx,jsn x - user price -kX - b user STATS:price -o -",
    "-fX,+1 a b -d s:user STATS:price -kX,notitle - - . -notitle -threads 2",
  ),
  aq_udb: command(
    planQuery,
    "-exp,seg=1/2 :sale -filt 'count > profile.time' -sort,dec price -top 3 -c + profile.item:i",
    "-scn sale -var total 0 -pp,post=next_key basket -bvar note a -eval total price -goto +1 -endpp",
    "-cnt,asis sale -if -filt 'RowCount(basket)' -del_row,post=next_row -else -del_key -endif",
    "-spec udb.spec -exp_usr -pp sale -pp_filt 'text ~~ \"a*\"' -pp_goto proc_bucket -lim_usr 2",
    "-ord,ncas :sale text count -server 127.0.0.1:1*2",
    "-exp :var -lim_rec 1 -key_rec 2 -mod 'm(1)'",
    "-clr,spec=udb.spec db:profile",
  ),
  columns: {
    samples: [[COLUMNS], ["s,trm,lo:a XS,esc l,hex,noq:b"], ["s,n=3:a sep:, s,clf:b sep:,"]],
    run: ([spec]) => runRules(["-f,eok", "-", "-d", ...words(spec)], ROWS),
  },
  selection: rules(
    (attributes, columns) => [`-o,${attributes}`, "-", "-c", ...columns.split(" ")],
    "csv,esc '* ~user ^price:cost+%+012.3f'",
    "jsn,fmt_short 'count+%#x big:b+%-20lld price+%.17g'",
    "table 'price+%e count+%5.2o%% address:ip'",
  ),
  spec: {
    samples: [[fileText("scripts/fuzz/udb.spec")], [
      "@Table:t s,pkey:u i,tkey:t\n@Vector:v s,pkey:u",
    ]],
    run: ([text]) => databaseOf(text).free(),
  },
  map: rules(
    (attributes, to, from) => [`-map,${attributes}`, "text", from, to],
    raw`ncas '%%a:1:2,/%%\%%%b:url2:b64%%' '%%a:@ab:[/?]:1-9%%%=%?%*%%b,&%%%*'`,
    raw`pcre '%%0%%-%%n:3%%\x41' '(?<n>\w+)=(.)'`,
  ),
  map_to: rules(
    (to) => ["-mapf", "text", "%%a:4%%%%b%%", "-mapc", "s:c", to],
    raw`'%%a:1:2,/%%\%\n%%b:url2:b64:9%%'`,
  ),
  clip: rules((clips) => evaluating(`ClipStr(text, ${quoted(clips)})`), "!2>/;1->/", "3<;!1-<="),
  query: rules(
    (spec) => evaluating(`QryParmExt(text, ${quoted(spec)})`),
    "beg=?,dec=2&q:user,zero,trm=r&n:count",
    "&%71:text&price",
  ),
  date: rules(
    (format, date) => evaluating(`DateToTime(${quoted(date)}, ${quoted(format)})`),
    "%d.%b.%Y.%H.%M.%S.%z '09/Sep/2001:03:46:40 +0200'",
    "%y.%m.%d.%I.%M.%S3.%p '24-02-29 11:59:59.123 PM'",
    "Y.m.d 1999/12/31",
  ),
  date_format: rules(
    (time, format) => evaluating(`TimeToDate(${time}, ${quoted(format)})`),
    "1000000000 '%Y-%m-%d %T %:z %Z %10N %%'",
    "count '%-d %_5H %^a %#b %Ey %Od %G%V %s %c'",
  ),
  regex: rules(
    (attributes, pattern) =>
      evaluating(`RxRep(text + user, ${quoted(pattern)}, "<%%0%%>", ${quoted(attributes)})`),
    raw`rx,all '^\(a.\)\{2,5\}b*[[:alpha:]-]\+\1\|\<\w\x41$'`,
    raw`rx_extended,ncas '(a|aa)+[^]a-z]?([0-9]{2}:){1,}|[[=a=][.b.]]\b'`,
    raw`pcre,all '(?i)(?<n>a+?)(?=a)(?<!b|cd)\k<n>(?(1)\d|\s)*+\K(?>x|)'`,
    raw`pcre,utf,ucp '(?|(\p{L})|(\x{e9}))[\w\P{Han}]{0,3}\Q.\E?(?#c)\R?\g{-1}?\z'`,
  ),
  wildcard: rules(
    (attributes, pattern) => evaluating(`PatCmp(text, ${quoted(pattern)}, ${quoted(attributes)})`),
    raw`ncas '*a?a*\*\\*'`,
    "ncas /FIND?q*2",
  ),
  frames: {
    samples: [[sampleFrames() + textOfBytes(messageFrame({ type: "end" }))]],
    run: ([data]) => importFrames(data),
  },
  snapshot: {
    samples: [[fixture("snapshots/shop.1of1.snapshot")]],
    run: ([data]) => loadSnapshot(data),
  },
};
