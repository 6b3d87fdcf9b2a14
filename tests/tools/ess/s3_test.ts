import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";
import { ROOT } from "../../../scripts/paths.ts";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { checkExamples, examplesOf } from "../../support/examples.ts";
import { errorAnswer, KEYS, Store } from "../../support/s3.ts";

const SECRET = KEYS.AWS_SECRET_ACCESS_KEY;
const KEY_FLAGS = `--aws_access_key S3RVER --aws_secret_access_key ${SECRET}`;

Deno.test("the tutorial gives the same results from a bucket", async () => {
  const examples = examplesOf(Deno.readTextFileSync(`${ROOT}/docs/tutorial.md`));
  const choice = examples.findIndex(({ command }) => command === "ess select local\n");
  await using store = await Store.with();
  await using dir = store.workdir({}, {});
  await checkExamples(dir, examples.slice(0, choice));
  for (const { name } of Deno.readDirSync(`${dir.path}/logs`)) {
    store.put(`shop/logs/${name}`, dir.readBytes(`logs/${name}`));
  }
  const command = `rm -r logs; ess select s3://data/shop ${KEY_FLAGS}\n`;
  await checkExamples(dir, [{ command, output: "" }, ...examples.slice(choice + 1)]);
});

Deno.test("a listing is paged, and walks only what can match", async () => {
  await using store = await Store.with({ "a1/x/f": "", "a2/x/g": "", "a2/y/h": "", "abc/x/i": "" });
  for (let number = 1000; number < 2050; number++) {
    store.put(`many/${number < 1500 ? "" : "later/"}${number}`, "1");
  }
  // s3rver overlooks a folder that holds only folders.
  for (const folder of ["a1", "a2", "abc"]) store.put(`${folder}/note`, "");
  let isFirst = true;
  store.answer = async ({ query }, usual) => {
    if (query.prefix === "endless") {
      const body = "<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>";
      return { status: 200, body };
    }
    const isCut = isFirst && query["continuation-token"] !== undefined;
    isFirst &&= !isCut;
    return { ...await usual(), cutAt: isCut ? 100 : undefined };
  };
  await using dir = store.workdir();
  await checkOutputs(dir, [["ess select s3://data/; ess ls", "a1/", "a2/", "abc/", "many/"]]);
  const prefixesOf = async (...example) => {
    store.requests = [];
    await checkOutputs(dir, [example]);
    return store.requests.map(({ query }) => query.prefix).sort();
  };
  assert.deepEqual(
    await prefixesOf("ess ls -r many/ | sort -u | wc -l", "1050"),
    ["many/", "many/", "many/"],
  );
  assert.deepEqual(
    await prefixesOf("ess ls -r 'a?/x/*' --nameonly", "a1/x/f", "a2/x/g"),
    ["a", "a1/", "a1/x/", "a2/", "a2/x/"],
  );
  await checkFailures(dir, [["ess ls 'endless*'", 11, "no way to the rest of the list"]]);
});

Deno.test("keys with odd characters are listed and read, and bytes come as stored", async () => {
  const keys = ["p/100%25 a+b.txt", "p/<&'\">?#.txt", "p/é/日本.txt"];
  await using store = await Store.with(Object.fromEntries(keys.map((key) => [key, `${key}\n`])));
  store.put("coded", gzipSync("x\n"), { "content-encoding": "gzip" });
  // s3rver can neither hold these keys nor escape a list as AWS does.
  const steps = ["q/../up", "q/./a b+c", "q//twice%", "q/folder/"];
  store.answer = ({ key, query }, usual) => {
    if (steps.includes(key)) return { status: 200, body: `${key}\n` };
    if (!query.prefix?.startsWith("q/")) return usual();
    const contents = steps.map((step) => encodeURIComponent(step).replaceAll("%20", "+"))
      .map((step) => `<Contents><Key>${step}</Key><Size>1</Size></Contents>`).join("");
    const body = `<ListBucketResult><EncodingType>url</EncodingType>${contents}</ListBucketResult>`;
    return { status: 200, body };
  };
  await using dir = store.workdir({ coded: gzipSync("x\n") });
  const all = (name) => `ess category add ${name} ${name}/ --noprobe; ess stream ${name} '*' '*'`;
  await checkOutputs(dir, [["ess select s3://data"]]);
  await checkOutputs(dir, [
    [all("p"), ...keys],
    [all("q"), ...steps.slice(0, -1)],
    [`ess cat 's3://data/${keys[0]}'`, keys[0]],
    ["ess cat coded | cmp - coded"],
  ]);
});

Deno.test("a zip is read by a few ranges of one version", async () => {
  const large = randomBytes(3_000_000);
  const writer = new ZipWriter(new Uint8ArrayWriter(), { level: 0, useWebWorkers: false });
  await writer.add("large", new Uint8ArrayReader(new Uint8Array(large)));
  await writer.add("small", new Uint8ArrayReader(new TextEncoder().encode("hello\n")));
  const zip = await writer.close();
  await using store = await Store.with({ "a.zip": zip });
  await using dir = store.workdir({ large });
  const member = (name) => `ess stream z '*' '*' --archive ${name}`;
  const ranges = () => store.requests.filter(({ headers }) => headers.range).length;
  await checkOutputs(dir, [[
    `ess select s3://data; ess category add z a.zip --noprobe; ${member("small")}`,
    "hello",
  ]]);
  assert.ok(ranges() <= 3, `${ranges()}`);
  await checkOutputs(dir, [[`${member("large")} | cmp - large`]]);
  assert.ok(ranges() <= 12, `${ranges()}`);
  store.answer = ({ headers }, usual) => {
    if (headers.range) store.put("a.zip", zip.with(100, zip[100] ^ 1));
    return usual();
  };
  await checkFailures(dir, [[member("small"), 11, "the object was changed"]]);
});

Deno.test("the keys of a datastore are private, and reach its commands", async () => {
  await using store = await Store.with({ "in/day_20240101": "id\n1\n", "names": "1,ann\n" });
  store.answer = ({ headers: { authorization } }, usual) => {
    if (authorization === undefined) return errorAnswer(403, "AccessDenied");
    if (authorization.includes("/eu-west-1/")) return usual();
    return errorAnswer(301, "PermanentRedirect", { "x-amz-bucket-region": "eu-west-1" });
  };
  // The flags must outrank both this endpoint and these keys.
  await using other = await Store.with();
  await using dir = other.workdir({
    "keys.csv": `\ufeffAccess key ID,Secret access key\r\nS3RVER,${SECRET}\r\n`,
    "rootkey.csv": `AWSAccessKeyId=S3RVER\nAWSSecretKey=${SECRET}\n`,
    "ini": `[work]\naws_access_key_id=S3RVER\naws_secret_access_key=${SECRET}\n`,
  }, { AWS_ACCESS_KEY_ID: "OTHER", AWS_SECRET_ACCESS_KEY: "other" });
  const select = `ess select s3://data/in --endpoint ${store.endpoint}`;
  const apart = (name, flags) => [
    `export ESS_CACHE_DIR=${name}; ${select} --credentials ${flags}; cd ${name}\n` +
    "ESS_CACHE_DIR=. ess ls --nameonly",
    "day_20240101",
  ];
  await checkOutputs(dir, [
    [`${select} ${KEY_FLAGS}; ${select} ${KEY_FLAGS}; ess category add days 'day*'`],
    apart("one", "keys.csv"),
    apart("two", "rootkey.csv"),
    apart("three", "ini --profile work"),
  ]);
  await checkOutputs(dir, [
    [
      "ess stream days '*' '*' 'aq_pp -f,+1 - -d %cols -cmb s3://data/names i:id s:name -o,notitle -'",
      '1,"ann"',
    ],
    [`ess exec 'q "select * from s3://data/names"; echo $AWS_REGION'`, "1,ann", "eu-west-1"],
    [`ess exec env | grep -cF ${SECRET} || true`, "0"],
  ]);
  await checkFailures(dir, [
    [`${select} --credentials keys.csv`, 2, "has other credentials"],
    [`${select} ${KEY_FLAGS}x --overwrite`, 11, "the signature is refused"],
    [`${select} --aws_access_key S3RVER ${SECRET}`, 2, "ess: there is one word too many"],
    [`${select} --aws_access_key S3RVER`, 2, "give both"],
    [`${select} --credentials ini`, 3, 'ini has no keys for "default"'],
    ["ess select . --region x", 2, "--region is only for s3://Bucket"],
  ]);
  await checkOutputs(dir, [[
    `find $(grep -rlF ${SECRET} ~) -perm 600 | wc -l; grep -rlF ${SECRET} ~ | wc -l\n` +
    "ess purge s3://data/in/; ls ~/.ess/aq-keys",
    "1",
    "1",
  ]]);
  assert.deepEqual(other.requests, []);
});
