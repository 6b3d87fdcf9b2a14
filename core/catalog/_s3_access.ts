/** What `ess select` was told about reaching a bucket. It holds the path of the keys, never a key. */
export interface Access {
  readonly endpoint?: string;
  readonly region?: string;
  /** The absolute path of a credentials file. */
  readonly credentials?: string;
  readonly profile?: string;
}

const KEY_VARIABLES = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"];

/** Puts it in AWS's own variables, for this process and every command that it starts from now on. */
export function useAccess({ endpoint, region, credentials, profile }: Access = {}): void {
  const variables = {
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: region,
    AWS_SHARED_CREDENTIALS_FILE: credentials,
    AWS_PROFILE: profile,
  };
  for (const [name, value] of Object.entries(variables)) if (value) Deno.env.set(name, value);
  // They would outrank the profile.
  for (const name of profile === undefined ? [] : KEY_VARIABLES) Deno.env.delete(name);
}
