/** The log formats that are detected. The first that recognises a file reads it. */
import { APACHE_LOG } from "./apache.ts";
import type { LogFormat } from "./log_format.ts";

export const LOG_FORMATS: readonly LogFormat[] = [
  APACHE_LOG,
];
