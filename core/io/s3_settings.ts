/** S3's settings, from the environment and AWS's profiles. */
export * from "./s3/_keys.ts";
export * from "./s3/_profiles.ts";
export * from "./s3/_settings.ts";
