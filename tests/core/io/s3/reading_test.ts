import { gzipSync } from "node:zlib";
import { assert } from "../../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../../support/commands.ts";
import { errorAnswer, KEYS, Store } from "../../../support/s3.ts";
import { freePort, Workdir } from "../../../support/workdir.ts";

const NUMBERS = Array.from({ length: 50_000 }, (_, index) => `${index}\n`).join("");
const copy = (key) => `aq_cat -f s3://data/${key} -d s:text -o,notitle,noq -`;

Deno.test("every tool reads objects as it reads files", async () => {
  await using store = await Store.with({
    "in/a.csv": "id,name\n2,bob\n1,ann\n",
    "in/b+c.csv": gzipSync("id,name\n3,cid\n"),
    "in/deep/d.csv": "id,name\n9,no\n",
    "empty": "",
  });
  store.put("coded", gzipSync("x\n"), { "content-encoding": "gzip" });
  store.put("mislabelled", "y\n", { "content-encoding": "gzip" });
  await using dir = store.workdir({ "ids": "id\n2\n" });
  const [first, second] = ["s3://data/in/a.csv", "s3://data/in/b+c.csv"];
  await checkOutputs(dir, [
    [`aq_pp -f,+1 ids -d i:id -cmb,+1 ${first} i:id s:name -o,notitle -`, '2,"bob"'],
    [`aq_pp -f,+1 ids -d i:id -cmb,+1,mrg ${second} i:id s:name -o,notitle -`, "2,"],
    [`aq_cnt -f ${first} ${second} -o,notitle -`, "3"],
    [`aq_ord -f ${first} -sort id -o,notitle -`, '1,"ann"', '2,"bob"'],
    [
      `aq_cat -f,+1 ${second} ${first} -d i:id s:name -o,notitle -`,
      '3,"cid"',
      '2,"bob"',
      '1,"ann"',
    ],
    [`loginf -f ${first} -o_pp_col - | tr -d '\\n' | grep -ci 'i:id.*s:name'`, "1"],
    [`q -H -d , 'select sum(id) from s3://data/in/*.csv'`, "6"],
    [`q -H -d , 'select sum(id) from ${second}+${first}'`, "6"],
    [copy("coded s3://data/empty s3://data/mislabelled"), "x", "y"],
  ]);
  await checkFailures(dir, [
    [copy("none"), 11, "cannot open s3://data/none: there is no such object"],
    [copy("in/"), 11, "it is a folder"],
    ["aq_cnt -f s3://other/a", 11, "there is no such bucket"],
    ["aq_cnt -f s3://me:word@data/a", 2, "aq_cnt: write s3://Bucket/Key"],
    ["q 'select * from s3://data/z*'", 30, "no files match s3://data/z*"],
  ]);
});

Deno.test("a download outlives a 503, a stall and any number of cuts", async () => {
  const objects = { busy: "1\n", mute: "1\n", stall: NUMBERS, cut: gzipSync(NUMBERS) };
  await using store = await Store.with(objects);
  const requestsFor = (wanted) => store.requests.filter(({ key }) => key === wanted);
  store.answer = async ({ key }, usual) => {
    const count = requestsFor(key).length;
    if (key === "busy" && count < 3) return errorAnswer(503, "SlowDown");
    if (key === "mute" && count === 1) return {};
    if (key === "stall" && count === 1) return { ...await usual(), stallAt: 1000 };
    return { ...await usual(), cutAt: key === "cut" ? 20_000 : undefined };
  };
  await using dir = store.workdir({ NUMBERS });
  await checkOutputs(dir, [
    [copy("busy"), "1"],
    [`AQ_S3_TIMEOUT=0.5 ${copy("mute")}`, "1"],
    [`AQ_S3_TIMEOUT=0.5 ${copy("stall")} | cmp - NUMBERS`],
    [`AWS_MAX_ATTEMPTS=3 ${copy("cut")} | cmp - NUMBERS`],
  ]);
  const resumed = requestsFor("cut").slice(1).map(({ headers }) => headers);
  assert.ok(resumed.length > 3 && resumed.every((headers) => headers["if-match"]));
  assert.match(resumed[0].range, /^bytes=[1-9]\d*-\d+$/);
});

Deno.test("a download that cannot go on says why", async () => {
  const keys = ["changed", "refused", "whole", "untagged"];
  await using store = await Store.with(Object.fromEntries(keys.map((key) => [key, NUMBERS])));
  store.answer = async ({ key, headers }, usual) => {
    if (key === "busy") return errorAnswer(503, "SlowDown");
    if (key === "mute") return {};
    if (key === "refused" && headers.range) return errorAnswer(412, "PreconditionFailed");
    if (key === "whole") delete headers.range;
    const answer = await usual();
    if (key === "changed") store.put(key, NUMBERS.replaceAll("1", "2"));
    if (key === "untagged") delete answer.headers.etag;
    return { ...answer, cutAt: 5000 };
  };
  await using dir = store.workdir({}, { ...KEYS, AWS_MAX_ATTEMPTS: "2" });
  await checkFailures(dir, [
    [copy("busy"), 11, "the store answered 503 SlowDown; gave up at attempt 2"],
    [`AQ_S3_TIMEOUT=0.1 ${copy("mute")}`, 11, "was silent for 0.1 s"],
    [copy("changed"), 12, "the object was changed or removed while it was being read"],
    [copy("refused"), 12, "the object was changed or removed while it was being read"],
    [copy("whole"), 12, "does not send the range"],
    [copy("untagged"), 12, "no ETag to resume by"],
  ]);
});

Deno.test("a wrong region is corrected, and no redirect is followed", async () => {
  await using store = await Store.with({ moved: "1\n", malformed: "2\n" });
  await using other = await Store.with();
  const location = `${other.endpoint}/data/away`;
  store.answer = ({ key, headers }, usual) => {
    if (key === "away") return errorAnswer(307, "TemporaryRedirect", { location });
    if (key === "odd") return errorAnswer(301, "X", { "x-amz-bucket-region": "a.example/" });
    if (headers.authorization.includes("/eu-west-1/")) return usual();
    return key === "moved"
      ? errorAnswer(301, "PermanentRedirect", { location, "x-amz-bucket-region": "eu-west-1" })
      : errorAnswer(400, "AuthorizationHeaderMalformed", {}, "<Region>eu-west-1</Region>");
  };
  await using dir = store.workdir();
  await checkOutputs(dir, [[copy("moved"), "1"], [copy("malformed"), "2"]]);
  await checkFailures(dir, ["away", "odd"].map((key) => [copy(key), 11, "is not followed"]));
  assert.deepEqual(other.requests, []);
});

Deno.test("keys come from the environment or a profile, and are in no message", async () => {
  await using store = await Store.with();
  store.answer = ({ key, headers }) => {
    const { authorization = "", "x-amz-security-token": token = "" } = headers;
    if (key === "private") return errorAnswer(403, "AccessDenied");
    if (key === "echo") return errorAnswer(400, "Odd", {}, `<Message>${token} is bad</Message>`);
    const [, id = "anonymous", region = ""] = authorization.match(/=(\w+)\/\d+\/([^/]+)/) ?? [];
    return { status: 200, body: `${id} ${region} ${token}`.trim() };
  };
  const secret = `aws_secret_access_key = ${KEYS.AWS_SECRET_ACCESS_KEY}`;
  await using dir = store.workdir({
    "me/.aws/credentials": `[default]\naws_access_key_id=USUAL\n${secret}\n# note\n` +
      `[work]\r\naws_access_key_id = WORK\r\n${secret}\r\naws_session_token = to=ken\r\n`,
    "me/.aws/config": "[profile work]\ns3 =\n  region = no\nregion = eu-west-2\n",
  }, {});
  const given = `AWS_ACCESS_KEY_ID=GIVEN AWS_SECRET_ACCESS_KEY=${KEYS.AWS_SECRET_ACCESS_KEY}`;
  const who = copy("who");
  await checkOutputs(dir, [
    [`AWS_ENDPOINT_URL_S3=$AWS_ENDPOINT_URL AWS_ENDPOINT_URL=unused ${who}`, "anonymous"],
    [`HOME=me ${who}`, "USUAL us-east-1"],
    [`HOME=me AWS_PROFILE=work ${who}`, "WORK eu-west-2 to=ken"],
    [`HOME=me AWS_REGION=auto ${given} AWS_SESSION_TOKEN=t ${who}`, "GIVEN auto t"],
  ]);
  await checkFailures(dir, [
    [copy("private"), 11, "access is denied without credentials"],
    [`HOME=me AWS_PROFILE=work ${copy("echo")}`, 11, "answered 400 Odd: *** is bad"],
    [`${given}x ${who}`, 11, "check the secret key from the environment"],
    [`AWS_ACCESS_KEY_ID=A ${who}`, 3, "only one of the access key and the secret key"],
    [`HOME=me AWS_PROFILE=play ${who}`, 3, 'there is no profile "play"'],
    [`AWS_ENDPOINT_URL=http://a:b@127.0.0.1:1 ${who}`, 2, "with no password"],
  ]);
});

Deno.test("https needs a trusted certificate, and requests may go through a proxy", async () => {
  await using issuer = new Workdir();
  await issuer.bash(
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=s3 " +
      "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE -keyout key -out cert",
  );
  const cert = issuer.read("cert");
  await using store = await Store.with({ a: "1\n" }, { key: issuer.read("key"), cert });
  await using proxy = await Store.with();
  proxy.answer = ({ url }) => ({ status: 200, body: url });
  await using dir = store.workdir({ cert }, {});
  const plain = store.endpoint.replace("https", "http");
  await checkOutputs(dir, [
    [`AWS_CA_BUNDLE=cert HTTPS_PROXY=${proxy.endpoint} ${copy("a")}`, "1"],
    [`AWS_CA_BUNDLE=cert HTTPS_PROXY=${proxy.endpoint} NO_PROXY=127.0.0.1 ${copy("a")}`, "1"],
    [`AWS_ENDPOINT_URL=${plain} HTTP_PROXY=${proxy.endpoint} ${copy("a")}`, `${plain}/data/a`],
  ]);
  assert.equal(proxy.requests.length, 2);
  const dead = `127.0.0.1:${freePort()}`;
  await checkFailures(dir, [
    [copy("a"), 11, "is not trusted"],
    [
      `HTTPS_PROXY=http://me:word@${dead}x ${copy("a")}`,
      2,
      "aq_cat: HTTPS_PROXY and HTTP_PROXY must be",
    ],
    [`AWS_MAX_ATTEMPTS=1 HTTPS_PROXY=${dead} ${copy("a")}`, 11, `listens at ${dead}`],
  ]);
});
