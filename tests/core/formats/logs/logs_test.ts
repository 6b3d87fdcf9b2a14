import { assert } from "../../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../../support/commands.ts";
import { Workdir } from "../../../support/workdir.ts";
import { readRecords } from "../support.ts";

const TIME = "03/Mar/2024:10:00:00 +0000";
const ISO = "2024-03-03T10:00:00.5Z";
const HIT = `[${TIME}] "GET /" 200 5`;
const READ = `${TIME}|GET /|200|5`;
const BALANCED = `${ISO} lb h:1 - -1 -1 -1 503 503 0 - "GET /" "a; b" - -`;
const BALANCED_READ = `${ISO}|lb|h:1|-|-1|-1|-1|503|503|0|0|GET /|a; b|-|-`;

/** Each log is a list of lines, with the values of each between bars, or `bad`. */
const LOGS = {
  "lists, common lines and odd statuses": [
    [`a - - ${HIT} "r" "u"`, `a|-|-|${READ}|r|u`],
    [`b, c, d - - ${HIT} "r" "u"`, `b|-|-|${READ}|r|u`],
    [`a - x \\"y [z [${TIME}] "-" 009 -`, `a|-|x "y [z|${TIME}|-|9|0`],
    [`a id - ${HIT} "r" "u" more`, `a|id|-|${READ}|r|u`],
    [`a - - ${HIT} "r" "cut`, "bad"],
    [`shop:80 a - - ${HIT} "r" "u"`, "bad"],
  ],
  "virtual hosts": [[`shop:80 a - - ${HIT}`, `shop|80|a|-|-|${READ}`]],
  "a list in brackets": [[`a (b, c) - - ${HIT}`, `a|b, c|-|-|${READ}`]],
  "no ident": [[`a ${HIT}`, `a|${READ}`], [`b ${HIT}`, `b|${READ}`], [`a - - ${HIT}`, "bad"]],
  "a syslog prefix": [[
    `Mar  3 10:00:00 w nginx: a - - ${HIT}`,
    `Mar  3 10:00:00|w|nginx|a|-|-|${READ}`,
  ]],
  "changing fields": [
    ["#Fields: cs-method sc-bytes"],
    ["GET 7", "GET|7"],
    ["#Fields: sc-bytes cs(Host)"],
    ["- shop", "|0|shop"],
    ["1 shop more", "bad"],
  ],
  "elb": [[BALANCED, BALANCED_READ]],
  "alb": [
    [`h2 ${BALANCED} arn "t"`, `h2|${BALANCED_READ}|arn|t`],
    [`h2 ${BALANCED} arn`, `h2|${BALANCED_READ}|arn`],
  ],
  "alb with more fields than are known": [
    [
      `h2 ${BALANCED} arn "t" "d" "c" 0 t ${'"-" '.repeat(7)}id "h" "/u" "Done" newer`,
      `h2|${BALANCED_READ}|arn|t|d|c|0|t|${"-|".repeat(7)}id|h|/u|Done`,
    ],
  ],
  "s3": [[
    `o b [${TIME}] h - id REST.GET.OBJECT k - 200 - - 1 2 3 - - -`,
    `o|b|${TIME}|h|-|id|REST.GET.OBJECT|k|-|200|-|0|1|2|3|-|-|-`,
  ]],
  "syslog": [
    ["Mar  3 10:00:00 w sshd[3]: a: b", "Mar  3 10:00:00|w|sshd|3|a: b"],
    [`${ISO} w cron[4]: c`, `${ISO}|w|cron|4|c`],
    ["  at the line before", "bad"],
  ],
  "RFC 5424": [[
    `<30>1 ${ISO} w app 3 - [a b="\\] "][c] d`,
    `30|${ISO}|w|app|3|-|[a b="\\] "][c]|d`,
  ]],
  "logfmt": [
    ['a=1 b="x \\"y\\"" c=C:\\new', '1|x "y"|C:\\new'],
    ["b=z a=2 c", "2|z|true"],
    ["a=3 b=", "3"],
    ["panic: a=1", "bad"],
    ['a=1 b="cut', "bad"],
  ],
  "ltsv": [["a:1\tb:x: y", "1|x: y"], ["b:z\ta:2", "2|z"], ["text", "bad"]],
  "cri": [
    [`${ISO} stdout F {"a":{"b":"x\\ty"}}`, `${ISO}|stdout|F|x\ty`],
    [`${ISO} stderr P {"a":{"b":"cut`, `${ISO}|stderr|P||{"a":{"b":"cut`],
  ],
};

Deno.test("each log format is detected, and refuses the lines of others", async () => {
  for (const [name, lines] of Object.entries(LOGS)) {
    const expected = lines.flatMap(([, row]) => row ?? []);
    for (const newline of ["\n", "\r\n"]) {
      const text = lines.map(([line]) => line + newline).join("");
      const rows = (await readRecords(text, "qui", [], [7])).map(({ values }) =>
        values?.join("|").replace(/\|+$/, "") ?? "bad"
      );
      assert.deepEqual({ name, rows }, { name, rows: expected });
    }
  }
});

Deno.test("logs in the tools", async () => {
  const block = (fields, line) => `#Fields: ${fields}\n${`${line}\n`.repeat(70_000)}`;
  await using dir = new Workdir({
    "late.log": block("a b", "1 2") + block("b c", "3 4"),
    "iis.log": "#Fields: sc-status cs-version\n404 HTTP/1.1\n",
    "web.log": `a - - ${HIT}\n`,
    "cri.log": `${ISO} stdout F {"a":1}\n`.repeat(8000) + `${ISO} stdout F {"time":2,"b":3}\n`,
    "pairs.log": `${"a=1 b=2\n".repeat(40_000)}c-d=3\n`,
  });
  const apache = String.raw`LogFormat "%h %l %u %t \"%r\" %>s %b" common`;
  const nginx =
    `log_format main '$remote_addr - $remote_user ' '[$time_local] "$request" $status $n';`;
  dir.write("apache", apache);
  dir.write("nginx", nginx);
  await checkOutputs(dir, [
    ["aq_pp -f late.log -filt 'IfNull(c, 0) == 4' -c b -notitle | uniq -c | xargs", "70000 3"],
    ['aq_pp -f web.log -log_format "$(< apache)" -c request bytes -notitle', '"GET /",5'],
    ['aq_pp -f web.log -log_format "$(< nginx)" -c ip n -notitle', '"a",5'],
    ["aq_pp -f,log=logfmt pairs.log -d i:n:c-d -filt 'n > 0' -notitle", "3"],
    ["cat cri.log | aq_pp -filt 'IfNull(b, 0) > 0' -c time_2 b -notitle", "2,3"],
    [
      "echo 10.0.0.1 192.0.2.1 80 7 | aq_pp -log_format '%{c}a %a %{remote}p %^FB' -c ip remote_port -notitle",
      "192.0.2.1,80",
    ],
    [
      String
        .raw`echo 'a\x41 1' | aq_pp -log_format "log_format a-b escape=none '\$u \$n';" -notitle`,
      String.raw`"a\x41",1`,
    ],
    ["aq_cnt -f web.log iis.log -by status 2>&1 | grep -c 'its status will be empty'", "1"],
    ["loginf -f late.log -o_typ -", "W3C Log"],
  ]);
  await checkFailures(dir, [
    ["aq_pp -f,log=iis web.log", 2, "log=iis: choose one of common, "],
    ["aq_pp -f,log=syslog web.log", 13, "line 1: the line does not fit the syslog format"],
    ["aq_pp -f web.log -log_format '%h%u'", 2, "nothing separates ip from user"],
    ["cat cri.log | aq_pp -o /dev/null", 13, 'line 8001: no column takes the key "time"'],
    ["cat pairs.log | aq_pp -o /dev/null", 0, 'the key "c-d" was not in the sample'],
  ]);
});
