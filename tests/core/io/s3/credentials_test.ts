/** One mock on loopback plays S3 and every service that gives keys. */
import { createHash } from "node:crypto";
import { assert } from "../../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../../support/commands.ts";
import { errorAnswer, KEYS, Store } from "../../../support/s3.ts";
import { freePort } from "../../../support/workdir.ts";

const SECRET = KEYS.AWS_SECRET_ACCESS_KEY;
const LATER = new Date(Date.now() + 86_400_000);
const WHO = "aq_cat -f s3://data/who";

const keysOf = (id, Expiration = LATER) => ({
  AccessKeyId: id,
  SecretAccessKey: SECRET,
  Token: "token",
  SessionToken: "token",
  Expiration,
});
const signerOf = ({ authorization }) => authorization?.match(/=(\w+)\//)[1] ?? "anonymous";
const ok = (body) => ({
  status: 200,
  body: typeof body === "string" ? body : JSON.stringify(body),
});

function stsAnswer({ headers, body }) {
  const { Action, RoleArn, WebIdentityToken } = Object.fromEntries(new URLSearchParams(`${body}`));
  if (RoleArn === "barred") return errorAnswer(403, "AccessDenied");
  const keys = keysOf(
    `${RoleArn}_by_${WebIdentityToken ?? signerOf(headers)}`,
    LATER.toISOString(),
  );
  const xml = Object.entries(keys).map(([name, value]) => `<${name}>${value}</${name}>`).join("");
  const result = `<${Action}Result><Credentials>${xml}</Credentials></${Action}Result>`;
  return ok(`<${Action}Response>${result}</${Action}Response>`);
}

function answer(request) {
  const { url, headers, query } = request;
  if (url === "/") return stsAnswer(request);
  if (url.startsWith("/data/")) return ok(`${signerOf(headers)}\n`);
  if (url === "/container") return ok(keysOf("container"));
  if (url === "/latest/api/token" || url.endsWith("/security-credentials/")) return ok("name");
  if (url.endsWith("/security-credentials/name")) return ok(keysOf("instance"));
  const accessKeyId = `${query.role_name}_by_${headers["x-amz-sso_bearer_token"]}`;
  const rest = { secretAccessKey: SECRET, sessionToken: "token", expiration: LATER.getTime() };
  return ok({ roleCredentials: { accessKeyId, ...rest } });
}

const PROFILES = {
  base: `aws_access_key_id=base\naws_secret_access_key=${SECRET}`,
  role:
    `role_arn=admin\nsource_profile=role\naws_access_key_id=own\naws_secret_access_key=${SECRET}`,
  chain: "role_arn=second\nsource_profile=program",
  program: "credential_process=cat lasting.json",
  web: "role_arn=web\nweb_identity_token_file=jwt",
  ec2: "role_arn=third\ncredential_source=Ec2InstanceMetadata",
  sso: "sso_session=firm\nsso_account_id=1\nsso_role_name=reader",
  stale:
    "sso_start_url=https://start.invalid\nsso_region=us-east-1\nsso_account_id=1\nsso_role_name=r",
  barred: "role_arn=barred\nsource_profile=base",
  sourceless: `role_arn=x\naws_access_key_id=own\naws_secret_access_key=${SECRET}`,
  mfa: "role_arn=x\nsource_profile=base\nmfa_serial=1",
  broken: "credential_process=cat lasting.json >&2; false",
};

function workdirFor(store) {
  const sections = Object.entries(PROFILES).map(([name, text]) => `[profile ${name}]\n${text}\n`);
  const session = "[sso-session firm]\nsso_start_url=https://start.invalid\nsso_region=us-east-1\n";
  const token = { accessToken: "login", expiresAt: LATER };
  const dir = store.workdir({
    ".aws/config": sections.join("") + session,
    [`.aws/sso/cache/${createHash("sha1").update("firm").digest("hex")}.json`]: JSON.stringify(
      token,
    ),
    "lasting.json": JSON.stringify({ Version: 1, ...keysOf("program") }),
    "jwt": "jwt",
  }, {
    // A request that missed the mock would still end on loopback.
    HTTPS_PROXY: `127.0.0.1:${freePort()}`,
  });
  dir.env.HOME = dir.path;
  return dir;
}

Deno.test("keys come from roles, SSO, programs and the services that are set up", async () => {
  await using store = await Store.with();
  store.answer = answer;
  await using dir = workdirFor(store);
  await checkOutputs(dir, [[WHO, "anonymous"], [`AWS_DEFAULT_PROFILE=base ${WHO}`, "base"]]);
  await checkFailures(dir, [
    [`AWS_PROFILE=sourceless ${WHO}`, 3, "either source_profile or credential_source"],
    [`AWS_PROFILE=mfa ${WHO}`, 3, "needs an MFA code"],
    [`AWS_PROFILE=ec2 AWS_EC2_METADATA_DISABLED=true ${WHO}`, 3, "needs the instance's service"],
  ]);
  assert.deepEqual(store.requests.map(({ key }) => key), ["who", "who"]);

  await checkOutputs(dir, [
    [`AWS_PROFILE=role ${WHO}`, "admin_by_own"],
    [`AWS_PROFILE=chain ${WHO}`, "second_by_program"],
    [`AWS_PROFILE=sso ${WHO}`, "reader_by_login"],
    [`AWS_PROFILE=web ${WHO}`, "web_by_jwt"],
    [`AWS_PROFILE=ec2 ${WHO}`, "third_by_instance"],
    [`AWS_WEB_IDENTITY_TOKEN_FILE=jwt AWS_ROLE_ARN=pod ${WHO}`, "pod_by_jwt"],
    [`AWS_CONTAINER_CREDENTIALS_FULL_URI=${store.endpoint}/container ${WHO}`, "container"],
    [`AWS_EC2_METADATA_DISABLED=false ${WHO}`, "instance"],
  ]);
  await checkFailures(dir, [
    [`AWS_PROFILE=barred ${WHO}`, 3, 'cannot get keys from the profile "barred"'],
    [`AWS_PROFILE=stale ${WHO}`, 3, "aws sso login"],
    [`AWS_PROFILE=broken ${WHO}`, 3, "its credential_process failed; run that to see why\n"],
  ]);
});
