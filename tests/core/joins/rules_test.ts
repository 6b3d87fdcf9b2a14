import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const FILES = {
  main: "a,1\nB,2\nc,3\n",
  side: "a,x\na,y\nb,z\nd,w\n",
  more: "c,m\n",
  titled: "k,n\nc,30\n",
  wide: "p,-,a\nq,-,c\n",
  numbers: "1,one\nbad,none\n3,three\nworse,none\n",
  patterns: "*,any\n?,one\nb,lower\na*,starts\na,exact\n*,again\n\\*,star\n",
  typed: "a,-1,4294967295,-9223372036854775808,18446744073709551615,0.5,::1\n",
  empty: "",
};
const TYPED = "typed s:k is:a i:b ls:c l:d f:e ip:f";
/** The command on the main file. Rows come on one line, without quotes or titles. */
const on = (rules, input = "-f main -d s:k i:n") =>
  `aq_pp ${input} ${rules} -o,noq,notitle - | xargs`;
const piped = (text, spec, rules) => `printf -- '${text}' | ${on(rules, `-d ${spec}`)}`;

Deno.test("-cat adds rows, and unites the columns by name", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [on("-cat more s:K s:v"), "a,1, B,2, c,3, c,0,m"],
    [on("-cat,+1 titled titled X i:n -cat more X s:k"), "a,1 B,2 c,3 ,30 ,30 m,0"],
    [on("-eval n '$RowNum' -cat more s:k"), "a,1 B,2 c,3 c,4"],
    [`echo '7;z' | ${on("-cat,sep=';' - i:n s:k")}`, "a,1 B,2 c,3 z,7"],
    [on("-cat,eok,qui numbers i:n s:k"), "a,1 B,2 c,3 one,1 three,3"],
  ]);
});

Deno.test("-cmb joins, loaded or merged", async () => {
  await using dir = new Workdir(FILES);
  const cases = (cmb) => [
    [on(`${cmb},ncas side s:k s:v`), "a,1,x B,2,z c,3,"],
    [on(`${cmb},ncas,req side s:K s:v`), "a,1,x B,2,z"],
    [on(`${cmb},ncas,all side s:k s:v`), "a,1,x a,1,y B,2,z c,3,"],
    [on(`${cmb},ncas,all,req side s:k`), "a,1 a,1 B,2"],
    [on(`${cmb},ncas,+1 titled s,key:k i,cmb:n`), "a,1 B,2 c,30"],
    [on(`${cmb},ncas,+1,req titled s:k i:n`), ""],
    [on(`${cmb},ncas empty more empty s:k s,cmb,up:v`), "a,1, B,2, c,3,M"],
    [on(`${cmb},eok,qui numbers i:n s:v`), "a,1,one B,2, c,3,three"],
    [on(`-eval n n+2 ${cmb},eok,qui numbers i:n s:v`), "a,3,three B,4, c,5,"],
    [on(`-var s:v none ${cmb},ncas more s:k s,cmb:v -eval k v`), "none,1 none,2 m,3"],
    [on(`-renam k key ${cmb},ncas more s:key s:k`), "a,1, B,2, c,3,m"],
    [on(`${cmb},req,ncas ${TYPED}`), `a,1${FILES.typed.slice(1, -1)}`],
    [on(`${cmb},req ${TYPED}`, `-f ${TYPED.replace(" ", " -d ")}`), FILES.typed.trim()],
    [piped("-0\\n1.0\\n", "f:n", `${cmb} <(printf '0,z\\n1,o') f:n s:v`), "-0,z 1,o"],
    [piped("a,bc\\nab,c\\n", "s:p s:q", `${cmb},req <(echo ab,c) s:p s:q`), "ab,c"],
    [piped(",1\\n", "s:k i:n", `${cmb} <(echo ,blank) s:k s:v`), ",1,blank"],
    [`gzip <side | ${on(`${cmb},ncas - s:k s:v`)}`, "a,1,x B,2,z c,3,"],
    [on(`${cmb},ncas <(echo c=m) s:k sep:= s:v`), "a,1, B,2, c,3,m"],
    [on(`-if ${cmb},ncas,req side s:k s:v -eval n 0 -else -eval v k -endif`), "a,0,x B,0,z c,3,c"],
    [on(`-ifnot ${cmb},ncas,all side s:k s:v -eval n 0 -endif`), "a,1,x a,1,y B,2,z c,0,"],
    [
      on(`${cmb},eok,qui=1 numbers i:n s:v`),
      'aq_pp: numbers line 2: column n (I): "bad" is not a number',
      "a,1,one B,2, c,3,three",
    ],
  ];
  await checkOutputs(dir, cases("-cmb"));
  await checkOutputs(dir, cases("-cmb,mrg"));
  await checkOutputs(dir, [
    [on("-cmb side s:k s:v"), "a,1,x B,2, c,3,"],
    [
      piped("d\\nc\\na\\na\\n", "s:k", "-cmb,dec,all <(tac side) s:k s:v"),
      "d,w c, a,y a,x a,y a,x",
    ],
    [piped("10\\n9\\n", "i:n", "-cmb,mrg,dec <(printf '10,t\\n9,n') i:n s:v"), "10,t 9,n"],
    ["aq_pp -f main -d s:k -cmb missing s:k -test"],
  ]);
});

Deno.test("-sub replaces, and -grep selects", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [on("-sub k side"), "x,1 B,2 c,3"],
    [on("-sub,ncas,req k side more"), "x,1 z,2 m,3"],
    [on("-sub,all k side from to"), "x,1 y,1 B,2 c,3"],
    [on("-sub k wide TO X FROM"), "p,1 B,2 q,3"],
    [on("-sub k side s,up:from s:to"), "a,1 z,2 c,3"],
    [on("-sub k side -sub k side TO FROM"), "a,1 B,2 c,3"],
    [on("-sub k patterns"), "exact,1 B,2 c,3"],
    [on("-sub,pat k patterns"), "exact,1 any,2 any,3"],
    [on("-sub,pat,ncas k patterns"), "exact,1 lower,2 any,3"],
    [piped("a\\n", "s:k", "-sub,pat,all k patterns"), "exact any one starts again"],
    [piped("*\\n", "s:k", "-sub,pat k patterns"), "star"],
    [on("-grep k side"), "a,1"],
    [on("-grep,rev k side"), "B,2 c,3"],
    [on("-grep,ncas,req k side"), "a,1 B,2"],
    [on("-grep,all k side"), "a,1 a,1"],
    [on("-grep k wide X X FROM"), "a,1 c,3"],
    [on("-grep,pat,ncas,rev k <(echo 'b*')"), "a,1 c,3"],
    [on("-grep k empty"), ""],
    [on("-if -grep,rev k side -eval n 0 -endif"), "a,1 B,0 c,0"],
    [on("-if -sub k more -elif -sub,all k side -eval n n+5 -else -skip -endif"), "x,6 y,6 m,3"],
    [on("-sub,all k side -quitafter"), "x,1 y,1"],
    [on(`-sub,all k side -if -filt 'k == "y"' -quit -endif`), "x,1"],
    [on("-var i:sum 0 -sub,all k side -eval sum sum+n -eval n sum"), "x,1 y,2 B,4 c,7"],
    [
      on("-if -grep k side -mesg found -else -mesg -none -endif -skip"),
      "found",
      "-none",
      "-none",
      "",
    ],
  ]);
});

Deno.test("mistakes and bad files are named", async () => {
  await using dir = new Workdir(FILES);
  const sorted = (keys, rules) => `printf '${keys}' | aq_pp -f,eok,qui - -d s:k ${rules}`;
  await checkFailures(dir, [
    [on("-cat more"), 2, "list the fields after the files"],
    [on("-cat more s:n"), 2, "column n is S here, but I before"],
    [on("-cat,req more s:k"), 2, 'unknown attribute "req"'],
    [on("-cat missing s:k"), 11, "cannot open missing"],
    [on("-cat titled s:k i:n"), 13, "use -cat,+1"],
    [on("-cmb side"), 2, "list the fields after the files"],
    [on("-cmb side s:p s:q"), 2, "no column to match on; give the key the same name"],
    [on("-renam k name -cmb side s:nmae"), 2, 'no column to match on; did you mean "name"?'],
    [on("-cmb side s,cmb:k"), 2, "no column to match on"],
    [on("-cmb side s:k s,key:v"), 2, 'no column "v"'],
    [on("-cmb side s,key,cmb:k"), 2, "key and cmb exclude each other"],
    [on("-cmb side s:k l:n"), 2, "column n is L here, but I before"],
    [on("-cmb side s:k s:K"), 2, "defined twice"],
    [on("-cmb side str:k"), 2, 'unknown type "str"'],
    [on("-cmb,pat side s:k"), 2, 'unknown attribute "pat"'],
    [on("-cmb missing s:k -filt nothing"), 2, 'no column "nothing"'],
    [on("-cmb side s:k -o side"), 2, "the output side is also the input"],
    [on("-cmb - s:k", "-d s:k"), 2, "-cmb and -f both read standard input"],
    [on("-sub k - -grep k -"), 2, "-sub and -grep both read standard input"],
    [on("-sub n side"), 2, "n (I) is not a string"],
    [on("-sub key side"), 2, 'no column "key"'],
    [on("-sub k side FROM X"), 2, "the fields need a string named to"],
    [on("-sub,rev k side"), 2, 'unknown attribute "rev"'],
    [on("-grep k side i:from"), 2, "the fields need a string named from"],
    [on("-grep,rev,all k side"), 2, "rev and all exclude each other"],
    [on("-grep k missing -test -test"), 11, "cannot open missing"],
    [on("-sub k side X X FROM TO"), 13, "side line 1: 2 fields where the column spec has 4"],
    ...["-cmb", "-cmb,mrg"].flatMap((cmb) => [
      [on(`${cmb} missing i:n`), 11, "cannot open missing"],
      [on(`${cmb} titled X i:n`), 13, 'titled line 1: column n (I): "n" is not a number; if this'],
      [on(`${cmb} numbers i:n`), 13, "to skip bad records, use -cmb,eok"],
      [`${on(`${cmb},eok=1 numbers i:n 2>log`)} || (tail -1 log >&2; exit 13)`, 13, "eok= allows"],
      [on(`${cmb} <(seq 9999 | gzip | head -c 999) i:n`), 12, "/dev/fd/"],
    ]),
    [sorted("b\\na", "-cmb,mrg side s:k"), 13, 'input line 2: the key "a" follows "b"; sort both'],
    [sorted("d\\nd", "-cmb,dec,eok,qui side s:k"), 13, 'side line 3: the key "b" follows "a"'],
    [sorted("a", "-cmb,mrg side more s:k"), 13, 'more line 1: the key "c" follows "d"'],
    [on("-cmb,mrg <(seq 200000; echo 7) i:n"), 13, "line 200001: the key 7 follows 200000"],
  ]);
});

Deno.test("the output of a large fan-out is written as it comes, in order", async () => {
  await using dir = new Workdir({ side: `k,${"v".repeat(1000)}\n`.repeat(10) });
  // The 400 MB are more than the process may hold when the first row arrives.
  await checkOutputs(dir, [[
    `seq -f k,%g 40000 >main; mkfifo out
    aq_pp -f main -d s:k i:n -cmb,all side s:k s:v -o,notitle out -c n v & pid=$!
    { read -r; test $(ps -o rss= -p $pid) -lt 250000; cut -d, -f1 | uniq | cmp - <(seq 40000); } <out
    wait $pid`,
  ]]);
});
