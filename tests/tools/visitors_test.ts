import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, printedBy, sameOnThreads } from "../support/commands.ts";
import { mmdb } from "../support/mmdb.ts";
import { freePort, Workdir } from "../support/workdir.ts";

const PLAIN = "-o,notitle,noq -";
const FIREFOX = "Mozilla/5.0 (Windows NT 10.0; rv:128.0) Gecko/20100101 Firefox/128.0";
const IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 17_1 like Mac OS X) AppleWebKit/605.1.15 " +
  "(KHTML, like Gecko) Version/17.1 Mobile/15E148 Safari/604.1";
const GOOGLE = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)";

/** A client, its agent, and their `browser os device bot country`. */
const VISITORS = [
  ["8.8.8.8", FIREFOX, "Firefox,Windows,desktop,0,US"],
  ["::ffff:8.8.8.8", FIREFOX.replaceAll(" ", "+"), "Firefox,Windows,desktop,0,US"],
  ["[2001:200::1]:80", IPHONE.replaceAll(" ", "%20"), "Mobile Safari,iOS,mobile,0,JP"],
  ["10.0.0.1", GOOGLE, "Googlebot,,bot,1,"],
  ["host.example", "curl/8.5.0", "curl,,bot,1,"],
  ["-", "-", ",,,0,"],
];
const VISITS = VISITORS.map(([client, agent]) => `${client}\t${agent}\n`).join("");
const READ_VISITS = "-f,tsv visits -d s:remote_addr s:user_agent";

Deno.test("the columns of visitors are the same with rules, without them and on threads", async () => {
  await using dir = new Workdir({ visits: VISITS.repeat(300), names: `${FIREFOX}\tmine\n` });
  const columns = "browser os device bot country";
  const rows = VISITORS.map(([, , row]) => row);
  await checkOutputs(dir, [[`aq_pp ${READ_VISITS} -top 6 ${PLAIN} -c ${columns}`, ...rows], [
    `aq_pp ${READ_VISITS} -cmb,tsv names s:agent s:browser -top 1 ${PLAIN} -c browser`,
    "mine",
  ]]);
  const count = `aq_cnt ${READ_VISITS} -kX,notitle,noq - - ${columns}`;
  const { stdout } = await sameOnThreads(dir, count, 1024);
  const groups = [`${rows[0]},600`, ...rows.slice(2).map((row) => `${row},300`)];
  assert.equal(stdout, `${groups.join("\n")}\n`);
});

const EXPRESSIONS = [
  [`AgentParse("${IPHONE}", 1.2.3.4)`, "Mobile Safari:iOS:mobile:Apple iPhone"],
  [`AgentParse("${GOOGLE}")`, "Googlebot"],
  ['AgentName("a:b:c:d") + AgentOS("a:b:c:d") + AgentDevType("a:b:c:d")', "abc"],
  ['AgentDevName("a:b:c:d") + AgentOS("Googlebot")', "d"],
  [`AgentName("${FIREFOX}")`, "Firefox"],
  [`IsCrawler("Googlebot") + IsCrawler("${GOOGLE}") + IsCrawler("a - http://a.example")`, "3"],
  [`IsCrawler("") + IsCrawler("-") + IsCrawler("a:::") + IsCrawler("${IPHONE}")`, "0"],
  [`AgentToUId("${GOOGLE}") + AgentToUId("-")`, "2"],
  [`AgentToUId("${FIREFOX}") - SHash("${FIREFOX}")`, "0"],
  ['CountryName(IpToCountry("8.8.8.8")) + CountryName("pt:Porto")', "United StatesPortugal"],
  ['CountryRegion("PT:Porto") + CountryRegion("PT") + CountryName("?") + CountryName("")', "Porto"],
  ['SearchKey("www.google.co.uk", "/search?aq=f&q=red+shoes%21#top")', "red shoes!"],
  ['SearchKey("https://uk.search.yahoo.com:443/search;_ylt=1?p=a")', "a"],
  ['SearchKey("https://www.google.com/url?q=&url=x") + SearchKey("bing.com")', "--"],
  ['SearchKey("https://mail.google.com/?q=a") + SearchKey("a.example/?u=//google.com&q=a")', ""],
  ['UNameHash("ann")', "rgELdIoL"],
  ['InNet(10.255.255.255, "10.0.0.0/8") + InNet(::ffff:10.0.0.1, "::1", "10.1.2.3/8")', "2"],
  ['InNet(0.0.0.0, "0.0.0.0/0") + InNet(1.2.4.0, "1.2.3.9 - " + "1.2.4.0")', "2"],
  ['InNet(2001:db8::1, "2001:db8::/33") + InNet(10.0.0.1, "::ffff:10.0.0.0/104")', "2"],
  ['InNet(11.0.0.0, "10.0.0.0/8", "::/0") + InNet(2001:db8:8000::, "2001:db8::/33")', "0"],
];

Deno.test("the visitor functions give the same in aq_pp and in a server", async () => {
  const port = freePort();
  await using dir = new Workdir({
    visits: `8.8.8.8\t${FIREFOX}\n10.0.0.1\t${GOOGLE}\n`,
    ".conf/web.spec": `@Server:127.0.0.1:${port}\n@PKey:ip:ip\n@Table:hit\ns:agent\ni:bot\n`,
  });
  const all = EXPRESSIONS.map(([source]) => `ToS(${source})`).join(' + "|" + ');
  const filter = 'InNet(ip, "8.0.0.0/8") && IpToCountry(ip) == "US" && AgentOS(agent) == "Windows"';
  await checkOutputs(dir, [
    [
      `echo | aq_pp -d s:a -eval a '${all}' ${PLAIN}`,
      EXPRESSIONS.map(([, value]) => value).join("|"),
    ],
    [
      `udbd start ${port} >/dev/null 2>&1; aq_udb -crt web
      aq_pp -f,tsv visits -d ip:ip s:agent -imp web:hit
      aq_udb -exp web:hit -filt '${filter} || bot' ${PLAIN} -c ip bot`,
      "8.8.8.8,0",
      "10.0.0.1,1",
    ],
  ]);
});

Deno.test("AQ_GEOIP names a database of the user's own", async () => {
  const networks = [
    ["0".repeat(96) + "00001010", {
      country: { iso_code: "PT" },
      subdivisions: [{ names: { en: "Évora" } }],
    }],
    ["001", { country_code: "JP" }],
  ];
  await using dir = new Workdir({
    ips: "10.1.1.1\n2001::1\n8.8.8.8\n",
    28: mmdb(networks, 28),
    32: mmdb(networks, 32),
    owners: mmdb([["1", { asn: 7 }]]),
  });
  const locate = (file) =>
    `AQ_GEOIP=${file} aq_pp -f ips -d ip:ip -eval s:at 'IpToCountry(ip)' ${PLAIN} -c country at`;
  await checkOutputs(dir, [28, 32].map((file) => [locate(file), "PT,PT:Évora", "JP,JP", ","]));
  await checkFailures(dir, [
    [locate("absent"), 11, "AQ_GEOIP: absent: no such file"],
    [locate("ips"), 12, "it is not a MaxMind database"],
    [locate("owners"), 12, "its records have no country codes"],
  ]);
});

Deno.test("-cmb takes the narrowest range that holds an address, or all of them", async () => {
  const forms = [(low) => `255.255.255.${low}`, (low) => `ffff::${low.toString(16)}:0:0`];
  const ranges = forms.flatMap((form) =>
    Array.from({ length: 40 }, (_, index) => {
      const first = 9 + index * 37 % 247;
      return { form, first, last: Math.min(first + index * 11 % 50, 255) };
    })
  ).map((range, id) => ({ ...range, id }));
  const addresses = forms.flatMap((form) =>
    Array.from({ length: 256 }, (_, low) => ({ form, low }))
  );
  const lines = (items) => items.map((item) => `${item}\n`).join("");
  await using dir = new Workdir({
    ips: lines(addresses.map(({ form, low }) => form(low))),
    ranges: lines(ranges.map(({ form, first, last, id }) => `${form(first)},${form(last)},${id}`)),
  });
  const matches = addresses.map(({ form, low }) =>
    ranges.filter((range) => range.form === form && range.first <= low && low <= range.last)
  );
  const bySize = (one, other) => (one.last - one.first) - (other.last - other.first);
  const join = (attributes) =>
    `aq_pp -f ips -d ip:ip -cmb,${attributes} ranges ip,from:ip ip,to:ip i:id ${PLAIN} -c id`;
  const narrowest = matches.flatMap((found) => found.toSorted(bySize).slice(0, 1));
  assert.equal(await printedBy(dir, join("req")), lines(narrowest.map(({ id }) => id)));
  const { stdout } = await sameOnThreads(dir, join("req,all"), 64);
  assert.equal(stdout, lines(matches.flat().map(({ id }) => id)));
});

Deno.test("what is no network is refused", async () => {
  await using dir = new Workdir({ ips: "10.0.0.1,a\n", nets: "10.0.0.0/8,b\n10.0.0.0/33,c\n" });
  const pp = "aq_pp -f ips -d ip:ip s:name";
  await checkFailures(dir, [
    [`${pp} -cmb nets s,net:ip s:site`, 13, 'nets line 2: "10.0.0.0/33" is not a network'],
    [`${pp} -cmb nets s,net:ip s:name`, 2, "write s,cmb:name"],
    [`${pp} -cmb nets ip,from:ip s:site`, 2, "or from and to under one name"],
    [`${pp} -filt 'InNet(ip, "10.0.0.9-10.0.0.1")'`, 2, "must be a network such as"],
  ]);
});
