import { testCommands } from "../../../support/commands.ts";

const longTable = `a,b\n${"1,1.5\n".repeat(50_000)}`;
const longJson = '{"a":1,"u":{"x":1}}\n'.repeat(15_000);

/** A record after the sample is refused at its line, and the spec in the message then reads it. */
function misfit(file, record, message, last) {
  return [
    `printf '${record}\\n' | cat ${file} - > late; cat late | pp 2> message > /dev/null; ` +
    `echo $?; cat message >&2; eval "rows $(sed 's/.* use //; s/ -d / late -d /' message)" | tail -1`,
    `13\n${last}\n`,
    message,
    0,
  ];
}

testCommands("a later record that does not fit", [
  misfit("table", "x,1", /line 50002: column a \(LS\): "x" is not a number/, '"x",1'),
  misfit("table", "2.5,1", /is not a whole number/, "2.5,1"),
  misfit("table", "007,1", /would lose its leading zero/, '"007",1'),
  misfit("table", " 2,1", /has blanks around it/, "2,1"),
  misfit("table", "2,9007199254740993", /more digits than type F/, '2,"9007199254740993"'),
  misfit("table", "2,1,x", /3 fields where the table has 2/, '2,1,"x"'),
  misfit("json", '{"a":2,"b c":3}', /line 15001: no column takes the key "b c"/, '2,,"3"'),
  misfit("table", "\u200b2,1", /"\\u200b2" is not a number/, "2,1"),
  misfit("json", '{"a":true}', /"true" is not a number/, '"true",'),
  misfit("json", '{"a":2,"u":"x"}', /no column takes the key "u"/, '2,,"x"'),
  [
    "printf '2,1\\351\\n' | cat table - | pp >/dev/null",
    "",
    /warning: some bytes are not UTF-8.*\n.*line 50002: column b/,
  ],
  ["printf 'a,b\\n1,2\\na,b\\n' | rows", "1,2\n", /line 3: .* the titles are repeated/],
  ["printf 'a,b,c\\n1,2\\n4,5,6\\n' | rows", "", /line 2: 2 fields .* use -f,pad/],
  // In a file, the end is a part of the sample.
  ["echo x,1 | cat table - > late; rows -f late | tail -1", '"x",1\n', /kept as text/, 0],
], { table: longTable, json: longJson });

testCommands("detection in the tools", [
  ["aq_ord -f b a -sort v -c n -notitle 2>/dev/null", '"x"\n"y"\n'],
  [
    "rows -f empty a b plain",
    '"x",1,\n"y",2.5,"u"\n"z",3,\n',
    /^a: warning: it has no column w/,
    0,
  ],
  ["rows -f one.json two.json", '1,\n2.5,"x"\n'],
  ["printf 'v,q\\n1,2\\n' | rows -f a -", '"x",1\n', /column q is not in .* use -f,bytitle/],
  ["rows -f,bytitle a b -d s:v s:n", '"1","x"\n"2,5","y"\n'],
  ["rows -f,auto excel -d i:x s:y", '1,"2"\n'],
  ["pp -f a -o,aq - | rows", '"x",1\n'],
  [
    "eval \"rows $(pp -f b -verb 2>&1 >/dev/null | sed 's/.* as //; s/ -d / b -d /')\"",
    '2.5,"u","y"\n',
  ],
  ["{ yes '' | head -300000; echo a; } > blank; rows -f blank", "", /start holds no record/],
  ["seq -s, 100000 > wide; rows -f wide", "", /more than 2048 columns/],
  ["rows -f empty", "", "empty: it is empty, so it names no columns; give -d"],
  [
    "printf 'a;b\\nx;1.234\\n' | rows",
    '"x","1.234"\n',
    /kept as text.* decimal=\. or decimal=, settles/,
    0,
  ],
  ["printf 'a,b\\nx,$5\\n' | rows", '"x","$5"\n'],
  ["printf 'a,b\\nx,1\\ny,2\\nTotal,3\\n' | rows | wc -l", "3\n", /looks like a total/, 0],
  // The writer goes on only when the first row has come out.
  [
    "mkfifo back; { printf 'a,b\\n1,2\\n'; cat back; } | rows | { head -1; echo > back; cat; }",
    "1,2\n",
  ],
], {
  a: "n,v\nx,1\n",
  b: "v;w;n\n2,5;u;y\n",
  plain: "z,3\n",
  empty: "",
  excel: "sep=;\nb;a\n1;2\n",
  "one.json": '{"a":1}\n',
  "two.json": '{"b":{"c":"x"},"a":2.5}\n',
});

testCommands("with -d, the likely cause of a misreading is named", [
  ["printf 'a,b\\n,\\n' | rows -f,+1 - -d i:a i:b", "0,0\n", /line 2: .* use -f,noblank/, 0],
  ["printf '\\320\\317\\021\\340\\241\\261\\n' | rows -d s:a", "", /it is an Excel workbook/],
  ["printf 'sep=;\\na;b\\n' | rows -f,+1 - -d s:a", "", /Excel's sep= line; use -f,auto/],
  ["printf 'a;b\\nx;1,5\\n' | rows -f,+1 - -d s:a s:b", '"x;1","5"\n', /looks semicolon-sep/, 0],
  ["printf 'b,a\\n1,2\\n' | rows -f,+1 - -d i:a i:b", "1,2\n", /another order .* -f,bytitle/, 0],
  ["printf 'Sales\\n\\na,b\\n' | rows -f,+1 - -d s:a s:b", '"a","b"\n', /titles; use -f,\+3/, 0],
  ['printf \'"a"\\t"b"\\n\' | rows -f,+1,tsv - -d s:a s:b', "", /add csv/, 0],
  ["printf '\"a\\nb\"\\tc\\n' | rows -f,tsv - -d s:a s:b", "", /if fields are in quotes, add csv/],
]);
