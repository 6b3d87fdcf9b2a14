import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, sameOnThreads } from "../support/commands.ts";
import { freePort, Workdir } from "../support/workdir.ts";

const line = (client, time, request) => `${client} - - [${time} +0000] "${request}" 200 5\n`;
const LOG = line("192.0.2.1", "18/May/2015:10:00:00", "GET /A?x=1 HTTP/1.1") +
  line("192.0.2.1", "17/May/2015:23:50:00", "-") +
  line("192.0.2.1", "18/May/2015:10:20:00", "PUT http://example.com HTTP/2");
const PLAIN = "-o,notitle,noq -";

/** The titles, a record, and its `ts ip method path query status bytes agent`, in Tokyo. */
const KINDS = [
  [
    "date,time,c-ip,cs-method,cs-uri-stem,cs-uri-query,sc-status,sc-bytes,cs(User-Agent)",
    "2024-03-03,10:00:00,192.0.2.1,GET,/a,-,200,5,curl",
    "1709460000,192.0.2.1,GET,/a,,200,5,curl",
  ],
  [
    "time,client,elb_status_code,sent_bytes,request,user_agent",
    "2024-03-03T10:00:00.5Z,2001:db8::1:44321,-,5,GET https://a.example:443/a?b HTTP/2.0,curl",
    "1709460000,2001:db8::1,GET,/a,b,0,5,curl",
  ],
  [
    "time,remote_ip,request_uri,http_status,bytes_sent,user_agent",
    "03/Mar/2024:10:00:00 +0000,192.0.2.1:80,HEAD /a b?c?d HTTP/1.1,404,5,curl",
    "1709460000,192.0.2.1,HEAD,/a b,c?d,404,5,curl",
  ],
  [
    "time,host,req,status,size,ua",
    "2024-03-03 19:00:00,192.0.2.1,OPTIONS * HTTP/1.0,200,5,curl",
    "1709460000,192.0.2.1,OPTIONS,*,,200,5,curl",
  ],
  [
    "time,remote_addr,verb,url,response,body_bytes_sent,http_user_agent",
    "1709460000999,[::1]:80,GET,http://a.example?b=/,200,5,curl",
    "1709460000,::1,GET,/,b=/,200,5,curl",
  ],
];

Deno.test("each kind of log gives the same derived columns, with and without rules", async () => {
  await using dir = new Workdir();
  const columns = `${PLAIN} -c ts ip method path query status bytes agent`;
  await checkOutputs(
    dir,
    KINDS.map(([titles, record, expected], index) => {
      const input = `-f,csv,title ${index} ${columns}`;
      dir.write(`${index}`, `${titles}\n${record}\n`);
      return [`export TZ=Asia/Tokyo; aq_pp ${input}; aq_ord -sort ts ${input}`, expected, expected];
    }),
  );
});

Deno.test("derived columns can be named anywhere, and give way", async () => {
  await using dir = new Workdir({
    log: LOG,
    pages: "/A,first\n",
    clients: "192.0.2.1,mine\n",
    alb:
      "elb_status_code,request,domain_name\n200,GET http://a.example:80/ HTTP/1.1,-\n200,-,b.example\n",
    gaps: "time,size\n1709460000,\n,5\n",
    bad: "time,n\nnoon,1\n",
  });
  dir.env.TZ = "UTC";
  const first = "aq_pp -f log -quitafter";
  await checkOutputs(dir, [
    [
      `aq_cnt -f log -kX,notitle,noq - - day method`,
      "2015-05-18,GET,1",
      "2015-05-17,,1",
      "2015-05-18,PUT,1",
    ],
    [`TZ=JST-9 ${first} ${PLAIN} -c hour`, "2015-05-18 19:00"],
    [
      `aq_ord -f log -sort ts -blk 2 block -o,aq - | aq_sess -t ts -k ip day -tout 20m ${PLAIN} -c day DT PV`,
      ...["2015-05-17,0,1", "2015-05-18,1200,2"],
    ],
    ["aq_ord -f log -sort ts -o,noq - | sed -n 1p", "ip,ident,user,time,request,status,bytes"],
    [
      `aq_pp -f log -if -filt 'query' -map path '/%%p%%' '%%p%%' -endif ${PLAIN} -c path method`,
      "A,GET",
      ",",
      "/,PUT",
    ],
    [`${first} -eval s:path 'ToLower(path)' ${PLAIN} -c path`, "/a"],
    [`aq_pp -f log -cmb,req pages s:path s:page ${PLAIN} -c page`, "first"],
    [`${first} -cmb clients ip:ip s:path ${PLAIN} -c path`, "mine"],
    [`aq_pp -f gaps ${PLAIN} -c day bytes`, "2024-03-03,", ",5"],
    [`aq_ord -f gaps -sort bytes ${PLAIN} -c day bytes`, ",5", "2024-03-03,"],
    [`aq_pp -f alb ${PLAIN} -c host`, "a.example", "b.example"],
  ]);
  await checkFailures(dir, [
    ["aq_cnt -f bad -k - day", 13, 'line 2: derived column day: "noon" is not a date'],
    ["aq_pp -f bad -c path", 2, 'no column "path"'],
    ["aq_sess -f log -t time -k ip -tout 1", 2, "use -t ts"],
  ]);
});

Deno.test("derived columns are the same on threads", async () => {
  await using dir = new Workdir({ log: LOG.repeat(3000) });
  const command = "aq_cnt -f log -kX,notitle - - path hour STATS:ts";
  const { stdout } = await sameOnThreads(dir, command, 1024);
  assert.match(stdout, /^"\/A","[^"]+",3000,/);
});

Deno.test("an import takes derived columns, and Udb compares them with dates", async () => {
  const port = freePort();
  await using dir = new Workdir({
    log: LOG,
    ".conf/web.spec": `@Server:127.0.0.1:${port}\n@PKey:ip:ip\n@Table:hit\ni:ts\ns:path\ns:time\n`,
  });
  const count = (filter) => `aq_udb -exp web:hit -filt '${filter}' ${PLAIN} -c path`;
  await checkOutputs(dir, [[
    `udbd start ${port} >/dev/null 2>&1; aq_udb -crt web; aq_pp -f log -imp web:hit
    ${count('ts > "2015-05-18T10:00Z" && DateToTime(time) == ts')}
    ${count('time < "2015-05-01" && path ## "A|B"')}`,
    "/",
    'aq_udb: warning: in the basic regular expression "A|B", | is an ordinary character; write \\| for "or", or [|] for the character',
    `aq_udb: server 127.0.0.1:${port}: warning: time is text, so it is compared with "2015-05-01" byte by byte and not by time; write DateToTime(time) in its place`,
  ]]);
});
