/** What is worked out before a request. Nothing here connects to anything. */
import { targetOf } from "../../../../core/io/s3/_address.ts";
import { textIn } from "../../../../core/io/s3/answers.ts";
import { signedHeaders } from "../../../../core/io/s3/_signing.ts";
import { assert } from "../../../support/assert.ts";
import { signatureOf } from "../../../support/s3.ts";

Deno.test("a bucket's host and a key's path", () => {
  const endpoint = new URL("http://127.0.0.1:9000/base/");
  const cases = [
    ["logs", "a/b.csv", "eu-west-1", "https://logs.s3.eu-west-1.amazonaws.com/a/b.csv"],
    ["my.logs", "a", "us-east-1", "https://s3.us-east-1.amazonaws.com/my.logs/a"],
    ["Old_Name", "a", "us-east-1", "https://s3.us-east-1.amazonaws.com/Old_Name/a"],
    ["logs", "a", "cn-north-1", "https://logs.s3.cn-north-1.amazonaws.com.cn/a"],
    [
      "b",
      "/../a +%é?#*",
      "x",
      "http://127.0.0.1:9000/base/b//../a%20%2B%25%C3%A9%3F%23%2A",
      endpoint,
    ],
  ];
  for (const [bucket, key, region, expected, endpoint] of cases) {
    const { origin, path } = targetOf({ bucket, key }, { region, endpoint });
    assert.equal(origin.origin + path, expected);
  }
});

Deno.test("the signatures are those of AWS's published examples, as are the proxy's", async () => {
  const keys = {
    accessKeyId: "AKIAIOSFODNN7EXAMPLE",
    secretAccessKey: "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY",
  };
  const origin = new URL("https://examplebucket.s3.amazonaws.com");
  const cases = [
    ["/test.txt", "f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41", "bytes=0-9"],
    ["/?lifecycle", "fea454ca298b7da1c68078a5d1bdbfbbe0d65c699e0f91ac7a200a0136783543"],
    ["/?max-keys=2&prefix=J", "34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7"],
  ];
  for (const [path, signature, range] of cases) {
    const given = { "X-Amz-Date": "20130524T000000Z", ...range && { Range: range } };
    const signed = await signedHeaders({ origin, path, headers: given }, "us-east-1", keys);
    const headers = Object.fromEntries(new Headers(signed));
    assert.equal(headers.authorization.split("Signature=")[1], signature);
    assert.equal(signatureOf({ url: path, headers }, keys.secretAccessKey), signature);
  }
});

Deno.test("the entities of an answer are read once", () => {
  assert.equal(textIn("<KeyCount>1</KeyCount><Key> &amp;lt;&#x27;&#233;</Key>", "Key"), " &lt;'é");
});
