/** Turns the name of an output into a sink. */
import {
  causeOf,
  Exit,
  ToolError,
  usageError,
  writeFailure,
  writeToStdout,
} from "../messages/mod.ts";
import { compressionFor } from "./_compression.ts";
import { inputName } from "./_open_source.ts";
import { writePipe } from "./_pipe.ts";
import { isS3Name } from "./s3/_address.ts";
import { findScheme } from "./_schemes.ts";
import { earlySink, fileSink, type Sink } from "./_sink_kinds.ts";
import { statOf } from "./stat.ts";

export type { Sink };

export interface SinkOptions {
  readonly append?: boolean;
  /** Gives the file that takes the bytes, where that may be another than the one named. */
  readonly findDraft?: () => Promise<string | undefined>;
  /** Takes the bytes, where the name is that of an object in S3. */
  readonly upload?: Sink;
}

/** The names of compressed files and archives that cannot be written. */
const UNWRITTEN_SUFFIX = /\.(xz|bz2|lz|lz4|lzma|lzo|zstd|gzip|zip|7z|rar|tar|tgz|tbz2|txz)$/i;

function outputName(path: string): string {
  return path === "-" ? "standard output" : path;
}

function openRaw(path: string, append: boolean): Sink | Promise<Sink> {
  if (path === "-") return { write: writeToStdout, close() {} };
  const named = findScheme(path);
  if (named?.scheme.write !== undefined) {
    named.scheme.prepare?.(named.target);
    return named.scheme.write(named.target, append);
  }
  const info = statOf(path);
  return info?.isFifo ? earlySink(writePipe(path)) : fileSink(path, append, info === undefined);
}

/** Whether `path` is a regular file with something in it. */
export function hasContents(path: string): boolean {
  const info = statOf(path === "-" ? "/dev/stdout" : path);
  return info !== undefined && info.isFile && info.size > 0;
}

async function openCompressed(path: string, options: SinkOptions): Promise<Sink> {
  const sink = options.upload ??
    await openRaw(await options.findDraft?.() ?? path, options.append ?? false);
  return await compressionFor(path)?.output?.wrap(sink) ?? sink;
}

/** Words the failures of a sink, and lets it be closed more than once. */
function guarded(sink: Sink, path: string): Sink {
  const fail = (error: unknown): never => {
    // Only a closed pipe is silent: a connection that breaks has lost rows that someone wanted.
    const isPipe = path === "-" || statOf(pipeName(path))?.isFifo;
    throw writeFailure(outputName(path), isPipe ? error : causeOf(error));
  };
  const attempt = (action: () => void | Promise<void>) => {
    try {
      const result = action();
      return result instanceof Promise ? result.catch(fail) : undefined;
    } catch (error) {
      fail(error);
    }
  };
  let closing: Promise<void> | undefined;
  return {
    write: (chunk) => attempt(() => sink.write(chunk)),
    close: () => closing ??= Promise.resolve(attempt(() => sink.close())),
    abandon() {
      if (closing === undefined) sink.abandon?.();
      closing ??= Promise.resolve();
    },
  };
}

/**
 * Opens a file, a stream such as `fifo@Name`, or `-` for standard output. It does not wait for the
 * reader of a stream, and a file keeps its old contents until it is written or closed.
 */
export async function openSink(path: string, options: SinkOptions = {}): Promise<Sink> {
  try {
    return guarded(await openCompressed(path, options), path);
  } catch (error) {
    if (error instanceof ToolError) throw error;
    const verb = findScheme(path) === undefined ? "create" : "open";
    throw new ToolError(Exit.outputOpen, `cannot ${verb} ${path}: ${causeOf(error)}`);
  }
}

/** A named pipe may be written with its prefix or without. */
function pipeName(path: string): string {
  return path.replace(/^fifo@/, "");
}

/** A text that is the same for all names of one regular file, if `path` is one. */
function identity(path: string): string | undefined {
  const info = statOf(path);
  return info?.isFile ? `${info.dev}:${info.ino}` : undefined;
}

/** A text that is the same for two names of one output, whether or not it exists yet. */
export function destinationOf(path: string): string {
  if (path === "-" || path === "/dev/stdout") return "-";
  const [, folder, name] = pipeName(path).match(/^(.*\/)?(.*)$/s)!;
  try {
    return identity(path) ?? `${Deno.realPathSync(folder ?? ".")}/${name}`;
  } catch {
    return path;
  }
}

/** Refuses to put plain bytes in a file whose name promises others. */
function refuseMisleadingName(path: string): void {
  const suffix = path.match(UNWRITTEN_SUFFIX)?.[0];
  const isStream = findScheme(path) !== undefined && !isS3Name(path);
  if (suffix === undefined || isStream || statOf(path)?.isFile === false) return;
  throw usageError(
    `${path}: a ${suffix} file cannot be written; ` +
      "end the name in .gz or .zst, or pipe -o - into a program that makes one",
  );
}

/**
 * Refuses a name of the wrong form, and an output that is also an input: writing it would destroy
 * what is yet to be read.
 */
export function refuseOverwrite(inputs: readonly string[], outputs: readonly string[]): void {
  for (const path of [...inputs, ...outputs]) findScheme(path);
  outputs.forEach(refuseMisleadingName);
  const read = new Map(inputs.map((path) => [identity(path === "-" ? "/dev/stdin" : path), path]));
  read.delete(undefined);
  for (const path of outputs) {
    const input = read.get(identity(path === "-" ? "/dev/stdout" : path));
    if (input === undefined) continue;
    const output = path === "-" ? outputName(path) : `the output ${path}`;
    throw usageError(
      `${output} is also the input ${inputName(input)}; write to another file`,
    );
  }
}
