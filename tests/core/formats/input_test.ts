import { testCommands } from "../../support/commands.ts";

const { raw } = String;
const LINE = "standard input line";

testCommands("the attributes of -f", [
  [raw`printf '"a;b";c' | rows -f,csv,sep=\; - -d s:a s:b`, '"a;b","c"\n'],
  [raw`printf '"a"\1b' | rows -f,sep='\x01' - -d s:a s:b`, '"""a""","b"\n'],
  [raw`printf 'a,b\tc' | rows -f,tsv - -d s:a s:b`, '"a,b","c"\n'],
  [raw`printf '"a,b"' | rows -f,noq - -d X s:b`, '"b"""\n'],
  [raw`echo 'a\,b,c\\\td' | rows -f,esc - -d s:a s:b`, '"a,b","c\\\td"\n'],
  [raw`echo 'a, b' | rows -f,div - -d s:line`, '"a, b"\n'],
  [raw`printf '"a\nb"\n1\n' >f; rows -f,+2l f -f,+1r f -f,+6b f -f,+2 f f -d i:n`, "1\n".repeat(5)],
  [
    raw`printf 'a,b\n' | rows -f,nox - -d s:a`,
    "",
    /line 1: 2 fields where the column spec has 1; /,
  ],
  ["rows -f,bin,csv - -d s:a", "", /exclude each other/, 2],
  ["rows -f,eko - -d s:a", "", /unknown attribute "eko"; did you mean "eok"\?/, 2],
  ["rows -f,sep=ab - -d s:a", "", /sep= takes one byte/, 2],
]);

testCommands("the column attributes", [
  [
    raw`echo ' 7 , "a " ,aB,aB,0x10,ff' | rows -d i,trm:a s,trm:b s,lo:c s,up:d i,hex:e l,hex:f`,
    '7,"a","ab","AB",16,255\n',
  ],
  [raw`echo '"a",a\,b,1,2,x' | rows -d s,noq:a s,esc:b s,n=3:c s:d`, '"""a""","a,b","1,2","x"\n'],
  [
    raw`echo '["\"\x41\t\q"] 1234' | rows -d 'sep:["' s,clf:a 'sep:"] ' i,n=1:b i:c`,
    '"""A\t\\q",1,234\n',
  ],
  [raw`echo ',-,,-,x,y' | rows -d i:a ls:b f:c ip:d X XS:e`, "0,0,0,0.0.0.0\n"],
  ["rows -d s,hex:a", "", "-d: column s,hex:a: hex is for integer columns", 2],
  ["rows -d s:a i:A", "", '-d: column "A" is defined twice', 2],
]);

const problem = (line) => `f line ${line}: column n (I): "x" is not a number`;

testCommands("eok and qui", [
  ["rows -f f -d i:n", "1\n", `${problem(2)}; to skip bad records, use -f,eok`],
  ["rows -f,eok f -d i:n", "1\n3\n5\n", [2, 4, 6].map(problem).join("\n"), 0],
  ["rows -f,eok,qui f -d i:n -stat", "1\n3\n5\n", "rec=6 err=3 out=3", 0],
  ["rows -f,eok=3,qui=1 f f -d i:n", "1\n3\n5\n".repeat(2), [2, 2].map(problem).join("\n"), 0],
  ["rows -f,eok=1 f -d i:n", "1\n3\n", /line 4: .*; that is more errors than eok= allows$/],
  ["rows -f,eok=1/2,qui f -d i:n", "1\n3\n5\n"],
  ["rows -f,eok=1/4,qui f -d i:n", "1\n3\n", "", 13],
], { f: "1\nx\n3\nx\n5\nx\n" });

testCommands("a message names the place, the cause and the remedy", [
  [
    "rows -f sales.csv -d s:country f:amount",
    "",
    'sales.csv line 1: column amount (F): "amount" is not a number; if this line is a title, use -f,+1',
  ],
  [
    `rows -f sales.csv -d s:country f:amount -filt 'contry == "PT"'`,
    "",
    `-filt 'contry == "PT"': no column "contry"; did you mean "country"?`,
    2,
  ],
  [raw`printf 'Sales\n\nAmount\n' | rows -f,+1 - -d f:amount`, "", /a title, use -f,\+3$/],
  ["echo 'a;b' | rows -d s:a s:b", "", /looks semicolon-separated; use -f,csv,sep=';'$/],
  [raw`printf '"a\nb","c"x' | rows -d s:a s:b`, "", /line 1: column a: a quote is not closed/],
  [raw`printf 'a\\' | rows -f,esc - -d s:a`, "", /line 1: column a: the line ends in a backslash/],
  ["echo abc | rows -d s,n=2:a", "", /line 1: column a is not 2 bytes long/],
  [
    "echo '[a' | rows -d sep:[ X sep:] s:a",
    "",
    `${LINE} 1: the line ends without the ']' that should follow field 1; to skip bad records, use -f,eok`,
  ],
], { "sales.csv": "country,amount\nPT,4\n" });

const TOO_LONG =
  "line 2: the record is longer than 16777216 bytes; look for an unclosed quote, or raise bz=";

testCommands("a record past the limit is refused, and under eok costs one line", [
  ["(echo a; cat /dev/zero) | rows -d s:a", '"a"\n', `standard input ${TOO_LONG}`],
  [raw`(printf 'a\n"'; yes) | rows -d s:a`, '"a"\n', `standard input ${TOO_LONG}`],
  [raw`(echo a; head -c 17000000 /dev/zero; printf '\n"\nb\n') >f`, ""],
  ["rows -f,eok f -d s:a", '"a"\n"b"\n', /^f line 2: the record is longer.*\nf line 3: [^\n]*$/, 0],
  ["rows -f,eok,qui,bz=18000000 f -d s:a | wc -c", "17000011\n"],
]);
