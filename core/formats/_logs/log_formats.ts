/** The log formats. The first that recognises a file reads it. */
import { APACHE_LOG } from "./apache.ts";
import { ALB_LOG, ELB_LOG, S3_LOG } from "./aws.ts";
import { CRI_LOG } from "./cri.ts";
import { formatStringLayout } from "./format_string.ts";
import type { LogFormat, LogLayout } from "./log_format.ts";
import { LOGFMT_LOG, LTSV_LOG } from "./pairs.ts";
import { SYSLOG } from "./syslog.ts";
import { W3C_LOG } from "./w3c.ts";

const LOG_FORMATS: readonly LogFormat[] = [
  W3C_LOG,
  CRI_LOG,
  LTSV_LOG,
  ALB_LOG,
  ELB_LOG,
  S3_LOG,
  APACHE_LOG,
  SYSLOG,
  LOGFMT_LOG,
];

export interface LogHints {
  /** The value of `log=`. */
  readonly logName?: string;
  /** The argument of `-log_format`. */
  readonly logFormat?: string;
  readonly hasAllDirectives?: boolean;
}

/** How many lines a format is recognised by. */
const FIRST_LINES = 20;
/** Servers cut a request at 8 KB, and the patterns are slow on far longer lines. */
const LONGEST_LINE = 32 * 1024;

function linesOf(text: string, most?: number): string[] {
  return text.split("\n", most).filter((line) => line.length < LONGEST_LINE && line.trim() !== "");
}

/** The log that the hints name or the pieces of a sample show, if any. */
export function findLog(
  pieces: readonly string[],
  { logName, logFormat, hasAllDirectives = false }: LogHints,
): (LogLayout & { readonly label: string }) | undefined {
  if (logFormat !== undefined) return { ...formatStringLayout(logFormat), label: APACHE_LOG.label };
  const firstLines = linesOf(pieces[0], FIRST_LINES);
  const format = LOG_FORMATS.find(({ names, recognize }) =>
    logName === undefined ? recognize(firstLines) : names.includes(logName)
  );
  if (format === undefined) return undefined;
  const lines = pieces.flatMap((piece) => linesOf(piece));
  return {
    ...format.layout({ firstLines, lines, hasAllDirectives }, logName),
    label: format.label,
  };
}
