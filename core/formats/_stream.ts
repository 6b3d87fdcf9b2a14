/** Opens one input and reads past what precedes its records: a mark, skipped lines, a header. */
import {
  decoded,
  encodingName,
  inputName,
  mayBecome,
  openSource,
  peek,
  readFailure,
  type Source,
  UTF8_MARK,
  Window,
} from "../io/mod.ts";
import { BACKSLASH, bytes, decode, kernel, LINE_FEED, startsWith } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { checkStart } from "./_advice/suspicion.ts";
import { findNewline } from "./_delimited/newline.ts";
import type { Dialect } from "./_detect/dialect.ts";
import type { Field } from "./fields.ts";
import type { InputOptions, TextFormat, TypedFormat, TypedInput } from "./_format.ts";
import { INPUT_FORMATS, recognizeFormat } from "./_input_formats.ts";
import type { SourcePlan } from "./_input_plan.ts";
import { withSheet } from "./_sheets.ts";

export const USUAL_BLOCK_SIZE = 1024 * 1024;
/** How much input is handled at a time. Tests shrink it, to put boundaries everywhere. */
export const BLOCK_SIZE = Math.max(1, Number(Deno.env.get("AQ_BLOCK_SIZE")) || USUAL_BLOCK_SIZE);

/** How far into XML or HTML its encoding may be declared. */
const DECLARATION_SIZE = 1024;

/** An open input, with `window` at its first record. */
export interface Stream {
  readonly name: string;
  readonly window: Window;
  readonly options: InputOptions;
  readonly fields: readonly Field[];
  /** The number of the line that the window starts on. */
  readonly line: number;
  /** Present where it was detected. */
  readonly dialect?: Dialect;
  /** Present for a typed format, whose records are in the window that this gives. */
  readonly select?: TypedInput["select"];
}

/** Skips bytes, and returns the number of lines that they ended. */
async function skipBytes(window: Window, count: number, newline: number): Promise<number> {
  let lines = 0;
  while (count > 0 && await window.require(1)) {
    const taken = Math.min(count, window.length);
    lines += kernel.countByte(newline, window.start, window.start + taken);
    window.start += taken;
    count -= taken;
  }
  return lines;
}

/** Skips lines of any length, and returns how many there were. */
export async function skipLines(window: Window, count: number, newline: number): Promise<number> {
  let lines = 0;
  while (lines < count && (window.length > 0 || await window.require(1))) {
    window.start = Math.min(kernel.findByte(newline, window.start, window.end) + 1, window.end);
    if (bytes[window.start - 1] === newline) lines++;
  }
  return lines;
}

/** The first line end that no backslash escapes. Without one it is `end`, or `end + 1` after a backslash. */
export function findUnescaped(newline: number, at: number, end: number): number {
  while (at < end && bytes[at] !== newline) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at;
}

/** Skips a line and those that backslashes join to it, and returns how many there were. */
export async function skipJoinedLines(window: Window, newline: number): Promise<number> {
  let lines = 0;
  for (let escaped = 0; await window.require(1);) {
    const { start, end } = window;
    const found = findUnescaped(newline, start + escaped, end);
    window.start = Math.min(found + 1, end);
    lines += kernel.countByte(newline, start, window.start);
    if (found < end) break;
    escaped = found - end;
  }
  return lines;
}

function refuseTyped(name: string, head: Uint8Array, { lenient, skip }: InputOptions): void {
  const found = recognizeFormat(head);
  // q reads only text, and has advice of its own.
  if (found === undefined || (lenient && found[1].converts)) return;
  const [attribute, { description, withSpec }] = found;
  const remedy = `use -f,${attribute}${withSpec ? ` or -f,${withSpec}` : ""}`;
  const caution = skip && found[1].converts ? ", and skip no line of titles" : "";
  throw new ToolError(Exit.inputProcessing, `${name}: it is ${description}; ${remedy}${caution}`);
}

/** The plan for an input that was expected to be CSV, but whose own format suits the same `-d`. */
function asTyped(plan: SourcePlan, head: Uint8Array): [SourcePlan, TypedFormat] | undefined {
  const { options, fields } = plan;
  const [name, format] = recognizeFormat(head) ?? [];
  // What skips a line of titles would here drop a record.
  const isPlain = options.format === "csv" && !options.skip && !options.verbatim &&
    !options.lenient;
  if (!isPlain || !format?.converts) return undefined;
  format.checkFields?.(fields, options);
  return [{ ...plan, options: { ...options, format: name! } }, format];
}

async function startText(
  name: string,
  window: Window,
  plan: SourcePlan,
  format: TextFormat,
): Promise<Stream> {
  while (mayBecome(window.content, UTF8_MARK) && await window.fill());
  if (startsWith(window.content, UTF8_MARK)) window.start += UTF8_MARK.length;
  const newline = await findNewline(window, plan);
  const typed = asTyped(plan, window.content);
  if (typed !== undefined) return await startTyped(name, window, ...typed);
  refuseTyped(name, window.content, plan.options);
  checkStart(name, window.content, plan.options, plan.fields);
  const { skip } = plan.options;
  let line = 1;
  // A mark counts among the skipped bytes, as scripts use +3b to get past one.
  if (skip?.unit === "bytes") line += await skipBytes(window, skip.count - window.offset, newline);
  if (skip?.unit === "lines") line += await skipLines(window, skip.count, newline);
  const settled = await format.prepare?.(window);
  const options = { ...plan.options, newline, ...settled };
  return { name, window, options, fields: plan.fields, line };
}

/** The source as UTF-8. `enc=` outranks an encoding that the text names itself. */
async function decodedText(
  raw: Source,
  options: InputOptions,
  { declaration }: TextFormat,
): Promise<Source> {
  if (declaration === undefined || options.encoding !== undefined) {
    return decoded(raw, options.encoding, options.separator !== 0);
  }
  const { head, source } = await peek(
    raw,
    (head) => head.length >= DECLARATION_SIZE || declaration.before.test(decode(head)),
  );
  const label = decode(head.subarray(0, DECLARATION_SIZE)).match(declaration.pattern)?.[1];
  // Text whose declaration can be read as ASCII is not UTF-16, whatever that says.
  if (label === undefined || /^utf-?16/i.test(label)) return decoded(source, undefined, true);
  let encoding: string;
  try {
    encoding = encodingName(label);
  } catch {
    throw new Error(`it declares the unknown encoding "${label}"; name its encoding with enc=`);
  }
  return decoded(source, encoding, true);
}

async function startTyped(
  name: string,
  window: Window,
  plan: SourcePlan,
  format: TypedFormat,
): Promise<Stream> {
  const { skip } = plan.options;
  if (skip?.unit === "bytes") await skipBytes(window, skip.count, LINE_FEED);
  const options = skip?.unit === "lines"
    ? { ...plan.options, skip: { ...skip, unit: "records" as const } }
    : plan.options;
  try {
    const input = await format.open(window, plan.fields, plan.options);
    return { ...input, name, window, options: { ...options, ...input.options }, line: 1 };
  } catch (error) {
    const isPlaced = !(error instanceof ToolError) || error.message.includes(`read ${name}:`) ||
      (plan.open !== undefined && !plan.options.hasDetectedDialect);
    throw isPlaced ? error : new ToolError(error.exitCode, `${name}: ${error.message}`);
  }
}

async function openWindow(
  plan: SourcePlan,
  hasThreads: boolean,
): Promise<{ plan: SourcePlan; window: Window }> {
  const name = inputName(plan.path);
  const format = INPUT_FORMATS[plan.options.format];
  let source = await (plan.open?.() ?? openSource(plan.path));
  if (hasThreads) source.packed?.addThread?.();
  if (format.text) {
    ({ plan, source } = await withSheet(plan, source));
    source = await decodedText(source, plan.options, format)
      .catch((error) => Promise.reject(readFailure(name, error)));
  }
  return {
    plan,
    window: new Window(source, name, Math.min(plan.blockSize ?? Infinity, BLOCK_SIZE)),
  };
}

/** With `hasThreads`, another thread may decompress the input. */
export async function openStream(plan: SourcePlan, hasThreads = false): Promise<Stream> {
  if (plan.detection !== undefined) {
    const detected = await (await import("./_detect/source.ts")).detectSource(plan);
    return { ...await openStream(detected.plan, hasThreads), dialect: detected.dialect };
  }
  const opened = await openWindow(plan, hasThreads);
  const { window, window: { name } } = opened;
  const format = INPUT_FORMATS[plan.options.format];
  return format.text
    ? startText(name, window, opened.plan, format)
    : startTyped(name, window, opened.plan, format);
}

/** Opens again a file of text that `openStream` has settled, at an offset and a line of that text. */
export async function resumeStream(
  plan: SourcePlan,
  offset: number,
  line: number,
): Promise<Stream> {
  const { window } = await openWindow(plan, false);
  await skipBytes(window, offset, LINE_FEED);
  return { name: window.name, window, options: plan.options, fields: plan.fields, line };
}
