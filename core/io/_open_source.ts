/** Turns the name of an input into a source. */
import { causeOf, Exit, ToolError, warnOnce } from "../messages/mod.ts";
import { unpacked } from "./_compression.ts";
import { missingAdvice } from "./_missing.ts";
import { readPipe, standardInput } from "./_pipe.ts";
import { findScheme } from "./_schemes.ts";
import { ShrinkWatch } from "./_shrinking.ts";
import { fileSource, type Source, sourceOf } from "./_source.ts";
import { statOf } from "./stat.ts";

/** How messages refer to an input. */
export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

function cannotOpen(path: string, error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  const advice = error instanceof Deno.errors.NotFound ? missingAdvice(path) : "";
  return new ToolError(Exit.inputOpen, `cannot open ${path}: ${causeOf(error)}${advice}`);
}

/**
 * Checks that an input can be read, and describes it if it is a plain path. It opens only a regular
 * file, since the other end of a stream would notice.
 */
export function checkInput(path: string): Deno.FileInfo | undefined {
  if (path === "-") return undefined;
  try {
    const named = findScheme(path);
    if (named !== undefined) return void named.scheme.prepare?.(named.target);
    const info = Deno.statSync(path);
    if (info.isFile) Deno.openSync(path).close();
    if (!info.isDirectory) return info;
    throw new Error(`it is a folder; name its files, as in ${path.replace(/\/$/, "")}/*`);
  } catch (error) {
    throw cannotOpen(path, error);
  }
}

/** Standard input, which the shell may have opened on a regular file. */
function watchedInput(): Source {
  const source = standardInput();
  const info = statOf("/dev/stdin");
  if (!info?.isFile) return source;
  const watch = new ShrinkWatch(info.size, () => statOf("/dev/stdin")?.size ?? info.size);
  const read = (into: Uint8Array) => {
    const count = source.read(into);
    return typeof count === "number" ? watch.note(count) : count.then((count) => watch.note(count));
  };
  return { ...source, read };
}

async function openRaw(path: string): Promise<Source> {
  if (path === "-") {
    if (Deno.stdin.isTerminal()) {
      warnOnce("reading what you type, until Ctrl-D; -h shows how to name a file");
    }
    return watchedInput();
  }
  const info = checkInput(path);
  const named = findScheme(path);
  try {
    if (named !== undefined) return await named.scheme.read(named.target);
    if (info!.isFile) return fileSource(path);
    return info!.isFifo ? await readPipe(path) : sourceOf(await Deno.open(path));
  } catch (error) {
    throw cannotOpen(path, error);
  }
}

/** The error that a failed read of the input `name` ends the tool with. */
export function readFailure(name: string, error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  return new ToolError(Exit.inputRead, `cannot read ${name}: ${causeOf(error)}`);
}

/**
 * Opens a file, a stream such as `fifo@Name`, or `-` for standard input, and unpacks it.
 * It waits for the first bytes, so streams that are read together must be opened together.
 */
export async function openSource(path: string): Promise<Source> {
  try {
    return await unpacked(await openRaw(path));
  } catch (error) {
    throw readFailure(inputName(path), error);
  }
}
