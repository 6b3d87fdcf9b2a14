/** What `ess select` was told about reaching a bucket. It holds the path of the keys, never a key. */
export interface Access {
  readonly endpoint?: string;
  readonly region?: string;
  /** The absolute path of a credentials file. */
  readonly credentials?: string;
  readonly profile?: string;
}

/** The values of the variables that an access can set, and null for those that must be unset. */
export type AccessVariables = Readonly<Record<string, string | null>>;

const KEY_VARIABLES = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"];

let environment: Readonly<Record<string, string>> | undefined;

/** The environment from before any access was put in it. */
function givenEnvironment(): Readonly<Record<string, string>> {
  return environment ??= Deno.env.toObject();
}

function changesFor({ endpoint, region, credentials, profile }: Access) {
  const values = {
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: region,
    AWS_SHARED_CREDENTIALS_FILE: credentials,
    AWS_PROFILE: profile,
  };
  // They would outrank the profile.
  return { values: Object.entries(values), unset: profile === undefined ? [] : KEY_VARIABLES };
}

/** Puts it in AWS's own variables, for this process and every command that it starts from now on. */
export function useAccess(access: Access = {}): void {
  givenEnvironment();
  const { values, unset } = changesFor(access);
  for (const [name, value] of values) if (value) Deno.env.set(name, value);
  for (const name of unset) Deno.env.delete(name);
}

/** The variables of a second datastore, to which nothing of the one in use may carry over. */
export function accessVariables(access: Access = {}): AccessVariables {
  const { values, unset } = changesFor(access);
  return Object.fromEntries([
    ...values.map(([name, value]) => [name, value || givenEnvironment()[name] || null]),
    ...unset.map((name) => [name, null]),
  ]);
}

/** A whole environment with those variables. */
export function variablesWith(variables: AccessVariables): Record<string, string | undefined> {
  const changed = Object.entries(variables).map(([name, value]) => [name, value ?? undefined]);
  return { ...givenEnvironment(), ...Object.fromEntries(changed) };
}
