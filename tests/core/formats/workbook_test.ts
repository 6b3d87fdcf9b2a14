/** The fixtures were saved by LibreOffice 7.4. mac.xlsx counts its dates from 1904. */
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const fixture = (name) =>
  Deno.readFileSync(new URL(`../../fixtures/workbooks/${name}`, import.meta.url));

const KINDS = [
  "at,time,span,paid,zip,id,text,error",
  "2024-03-01 10:30:15,23:59:59,36:05:00,TRUE,00501,12345678901234567890,ab,#N/A",
];

Deno.test("every tool reads a sheet as it reads CSV", async () => {
  await using dir = new Workdir({
    "book.xlsx": fixture("book.xlsx"),
    "mac.xlsx": fixture("mac.xlsx"),
  });
  await checkOutputs(dir, [
    [
      "aq_pp -f book.xlsx -o,fmt_short -",
      'aq_pp: book.xlsx: warning: the sheet "Sales" is read, and not "Kinds", "Notes"; ' +
      "sheet= chooses one",
      '"name","day","amount","twice","note"',
      '"Ann","2024-03-01",99.91,199.82,"say ""hi"", & <go>"',
      '"Zoë","2024-02-29",,0,',
      '"東京","1900-01-15",-3,-6,"two',
      'lines"',
    ],
    ["aq_cat -f,sheet=kinds book.xlsx", ...KINDS],
    ["gzip <mac.xlsx | aq_cat", ...KINDS],
    ["aq_ord -f,sheet=3 book.xlsx -sort,dec text", '"text"', '"d;e;f"', '"a;b;c"'],
    [
      "echo Ann | aq_pp -d s:name -cmb,+3,tsv,sheet=Sales book.xlsx s:name s:day -o,notitle -",
      '"Ann","2024-03-01"',
    ],
    ["q -H 'select count(*), max(text) from book.xlsx:::Notes'", "2 d;e;f"],
    [
      "ess select . >&- 2>&-; ess category add m mac.xlsx --dateregex none; ess stream m '*' '*'",
      ...KINDS,
    ],
  ]);
  await checkFailures(dir, [
    ["aq_pp -f,sheet=4 book.xlsx", 2, 'no sheet "4"; it has "Sales", "Kinds", "Notes"'],
    ["echo 1 | aq_pp -f,sheet=1 -", 13, "it is not a workbook"],
    ["aq_pp -f,+3,sheet=1 book.xlsx -d s:name i:day", 13, "book.xlsx line 4: column day"],
    ["head -c 4000 mac.xlsx | aq_pp", 12, "its workbook data is cut short or damaged"],
    ["cat mac.xlsx mac.xlsx | aq_pp", 12, "several workbooks end to end"],
  ]);
});

const relationships = (...pairs) =>
  `<Relationships>${
    pairs.map(([type, to], id) => `<Relationship Id="r${id}" Type="a/${type}" Target="${to}"/>`)
      .join("")
  }</Relationships>`;
const sheet = (rows) => `<x:worksheet><x:sheetData>${rows}</x:sheetData></x:worksheet>`;
const styled = (style, value) => `<x:c s='${style}'><x:v>${value}</x:v></x:c>`;

Deno.test("the ways in which other programs write a sheet", async () => {
  await using dir = new Workdir({
    "_rels/.rels": relationships(["officeDocument", "/xl/Book.xml"]),
    "xl/_rels/book.xml.rels": relationships(
      ["worksheet", "bad.xml"],
      ["worksheet", "../xl/good.xml"],
      ["sharedStrings", "strings.xml"],
      ["styles", "styles.xml"],
    ),
    "xl/book.xml": '<workbook><sheet name="Old" state="hidden" r:id="r0"/>' +
      '<sheet name="R&amp;D" r:id="r1"/></workbook>',
    "xl/strings.xml": "<sst><si/><si><r><t>東</t></r>\n<r><t>京_x0021_</t></r>" +
      "<rPh><t>トウ</t></rPh></si></sst>",
    "xl/styles.xml": '<s><numFmts><numFmt numFmtId="164" formatCode="[Red]0&quot; days&quot;"/>' +
      '</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/>' +
      '<xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="47"/></cellXfs></s>',
    "xl/bad.xml": sheet('<row><c t="s"><v>2</v></c></row>'),
    "xl/good.xml": sheet(
      `<x:row>${[59, 60, 61, 45352.5].map((day) => styled(1, day)).join("")}</x:row>` +
        `<x:row>${styled(0, "99.909999999999997") + styled(2, 7) + styled(3, "1.5E-5")}</x:row>` +
        '<row r="4"><c r="B4" t="s"><v>1</v></c><!-- <c> --><c r="C4"><f>1&gt;0</f><v/></c>' +
        '<c r="E4" t="inlineStr"><is><t><![CDATA[<a>]]>&#x2C;</t></is></c><c r="Z4" s="1"/></row>' +
        '<row r="9"><c r="A9" s="1"/></row>',
    ),
  });
  await dir.bash("zip -qr other.xlsx xl _rels");
  await checkOutputs(dir, [[
    "aq_cat -f other.xlsx -d s:a s:b s:c s:d s:e -o,notitle,tsv -",
    'aq_cat: other.xlsx: warning: the sheet "R&D" is read, and not "Old" (hidden); ' +
    "sheet= chooses one",
    "aq_cat: other.xlsx: warning: formulas with no stored value, as in C4, are read as empty; " +
    "save the workbook from a spreadsheet program to calculate them",
    "1900-02-28\t1900-02-29\t1900-03-01\t2024-03-01 12:00:00\t",
    "99.91\t7\t00:00:01.296\t\t",
    "\t東京!\t\t\t<a>,",
  ]]);
  await checkFailures(dir, [["aq_pp -f,sheet=Old other.xlsx", 12, "string of cell A1 is missing"]]);
});

Deno.test("a written workbook keeps text and long ids, or is refused whole", async () => {
  await using dir = new Workdir({
    "in.csv": 'id,text,x\n1234567890123456,=1+1,0.1\n7,"<&>\r\n\x01_x0041_",\n',
    "old.xlsx": "old\n",
  });
  await checkOutputs(dir, [
    [
      "aq_cat -f in.csv -o a.xlsx; aq_cat -f a.xlsx | cmp - in.csv; " +
      "unzip -p a.xlsx '*/sheet1.xml' | grep -o '<c r=\"[A-C]2\"[^/]*'",
      '<c r="A2" s="3" t="inlineStr"><is><t>1234567890123456<',
      '<c r="B2" s="3" t="inlineStr"><is><t>=1+1<',
      '<c r="C2"><v>0.1<',
    ],
    ["aq_pp -d s:a -o,xlsx,notitle - </dev/null | aq_cnt -d s:a -o,notitle -", "0"],
  ]);
  await checkFailures(dir, [
    [
      "head -c 1048576 /dev/zero | tr '\\0' '\\n' | aq_pp -d s:a -o new.xlsx",
      22,
      "holds 1048576 rows",
    ],
    ["printf %32768s | aq_pp -d s:a -o old.xlsx", 22, "row 2 has 32768 characters in a"],
    ["aq_pp -f in.csv -o,app old.xlsx", 2, "cannot be appended to"],
    ["aq_cnt -f in.csv -kx new2.xlsx k id -o new2.xlsx", 2, "cannot share its destination"],
  ]);
  await checkOutputs(dir, [["cat old.xlsx; ls *.xlsx", "old", "a.xlsx", "old.xlsx"]]);
});
