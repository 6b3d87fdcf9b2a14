/** Finds the keys for S3, or the service that the user has set up to give them. It asks no host. */
import { Exit, ToolError } from "../../messages/mod.ts";
import { DEFAULT_PROFILE, type Profile, profilesIn, type Variables } from "./_profiles.ts";

export interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export type KeyService =
  | { readonly kind: "profile"; readonly credentialsFile: string }
  | { readonly kind: "web identity"; readonly request?: WebIdentityRequest }
  | { readonly kind: "container" | "instance" };

interface WebIdentityRequest {
  readonly webIdentityTokenFile: string;
  readonly roleArn: string;
  readonly roleSessionName?: string;
}

/** With neither keys nor a service, requests are anonymous. */
export interface KeyOrigin {
  readonly keys?: Keys;
  readonly service?: KeyService;
  /** Where the keys were found, for messages. */
  readonly keySource: string;
}

/** The settings by which a profile with no keys gets them from a service or a program. */
const SERVICE_SETTINGS = ["sso_session", "sso_start_url", "credential_process", "login_session"];

export function unusable(problem: string): ToolError {
  return new ToolError(Exit.initialization, problem);
}

/** The keys in a profile, or in anything with the same names. */
export function keysIn(profile: Profile, place: string): Keys | undefined {
  const { aws_access_key_id: accessKeyId, aws_secret_access_key: secretAccessKey } = profile;
  const sessionToken = profile.aws_session_token || undefined;
  if (!accessKeyId && !secretAccessKey) return undefined;
  if (!accessKeyId || !secretAccessKey) {
    throw unusable(`${place} has only one of the access key and the secret key; give both`);
  }
  if (/[^!-~]/.test(accessKeyId + (sessionToken ?? "")) || /\p{Cc}/u.test(secretAccessKey)) {
    throw unusable(`${place} has a key with a stray character, such as a line end; copy it again`);
  }
  return { accessKeyId, secretAccessKey, sessionToken };
}

/** Refuses a chain of roles that the library would follow wrongly, or against the user's word. */
function checkRoles(first: string, profileOf: (name: string) => Profile, variables: Variables) {
  const seen = new Set<string>();
  for (let name = first; !seen.has(name);) {
    seen.add(name);
    const profile = profileOf(name);
    const place = `the profile "${name}"`;
    if (name !== first && profile.aws_access_key_id) return;
    const isDisabled = variables.AWS_EC2_METADATA_DISABLED?.toLowerCase() === "true";
    if (profile.credential_source === "Ec2InstanceMetadata" && isDisabled) {
      throw unusable(`${place} needs the instance's service; unset AWS_EC2_METADATA_DISABLED`);
    }
    if (!profile.role_arn || profile.web_identity_token_file) return;
    if (profile.mfa_serial) {
      throw unusable(
        `${place} needs an MFA code, which is not asked for; ` +
          'run eval "$(aws configure export-credentials --format env)" first',
      );
    }
    if (!profile.source_profile === !profile.credential_source) {
      throw unusable(`${place} has role_arn; give it either source_profile or credential_source`);
    }
    name = profile.source_profile ?? name;
  }
}

function originInProfile(name: string, variables: Variables): KeyOrigin | undefined {
  const configs = profilesIn("config", variables).profiles;
  const { path, profiles } = profilesIn("credentials", variables);
  if (!profiles.has(name) && !configs.has(name) && name !== DEFAULT_PROFILE) {
    throw unusable(`there is no profile "${name}" in ${path}; check AWS_PROFILE or --profile`);
  }
  const profileOf = (name: string) => ({ ...configs.get(name), ...profiles.get(name) });
  const profile = profileOf(name);
  const keySource = `the profile "${name}"`;
  const { role_arn: roleArn, web_identity_token_file: webIdentityTokenFile } = profile;
  if (roleArn && webIdentityTokenFile) {
    const request = { roleArn, webIdentityTokenFile, roleSessionName: profile.role_session_name };
    return { service: { kind: "web identity", request }, keySource };
  }
  const byLibrary: KeyOrigin = { service: { kind: "profile", credentialsFile: path }, keySource };
  if (roleArn) {
    checkRoles(name, profileOf, variables);
    return byLibrary;
  }
  const keys = keysIn(profiles.get(name) ?? {}, `${keySource} of ${path}`) ??
    keysIn(configs.get(name) ?? {}, keySource);
  if (keys !== undefined) return { keys, keySource };
  return SERVICE_SETTINGS.some((setting) => profile[setting]) ? byLibrary : undefined;
}

function serviceInEnvironment(variables: Variables): KeyOrigin | undefined {
  if (variables.AWS_WEB_IDENTITY_TOKEN_FILE) {
    if (!variables.AWS_ROLE_ARN) throw unusable("AWS_WEB_IDENTITY_TOKEN_FILE needs AWS_ROLE_ARN");
    return { service: { kind: "web identity" }, keySource: "the web identity" };
  }
  if (
    variables.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || variables.AWS_CONTAINER_CREDENTIALS_FULL_URI
  ) {
    return { service: { kind: "container" }, keySource: "the container's service" };
  }
  // AWS's tools ask the instance unless they are told not to. Here it takes a word in favour.
  if (variables.AWS_EC2_METADATA_DISABLED?.toLowerCase() !== "false") return undefined;
  return { service: { kind: "instance" }, keySource: "the instance's service" };
}

export function findKeys(profile: string, variables: Variables): KeyOrigin {
  const keySource = "the environment";
  const keys = keysIn({
    aws_access_key_id: variables.AWS_ACCESS_KEY_ID,
    aws_secret_access_key: variables.AWS_SECRET_ACCESS_KEY,
    aws_session_token: variables.AWS_SESSION_TOKEN,
  }, keySource);
  if (keys !== undefined) return { keys, keySource };
  return originInProfile(profile, variables) ?? serviceInEnvironment(variables) ?? { keySource };
}
