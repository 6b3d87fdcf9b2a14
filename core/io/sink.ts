/** Where bytes go: files and standard output. */
import { causeOf, Exit, ToolError, usageError } from "../cli/errors.ts";
import { writeFailure, writeFully } from "../cli/messages.ts";
import { inputName } from "./open_source.ts";

/** The writing end of a stream of large chunks. A Web Stream's writer is one. */
export interface Sink {
  write(chunk: Uint8Array): void | Promise<void>;
  close(): void | Promise<void>;
}

function outputName(path: string): string {
  return path === "-" ? "standard output" : path;
}

function openFile(path: string, append: boolean): Deno.FsFile {
  try {
    return Deno.openSync(path, { write: true, create: true, append, truncate: !append });
  } catch (error) {
    throw new ToolError(Exit.outputOpen, `cannot create ${path}: ${causeOf(error)}`);
  }
}

/** Opens a file, or `-` for standard output. */
export function openSink(path: string, append = false): Promise<Sink> {
  const file = path === "-" ? undefined : openFile(path, append);
  return Promise.resolve({
    write(chunk) {
      try {
        writeFully(file ?? Deno.stdout, chunk);
      } catch (error) {
        throw writeFailure(outputName(path), error);
      }
    },
    close: () => file?.close(),
  });
}

/** A text that is the same for all names of one regular file, if `path` is one. */
function identity(path: string): string | undefined {
  try {
    const info = Deno.statSync(path);
    return info.isFile ? `${info.dev}:${info.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** A text that is the same for two names of one output, whether or not it exists yet. */
export function destinationOf(path: string): string {
  if (path === "-" || path === "/dev/stdout") return "-";
  const [, folder, name] = path.match(/^(.*\/)?(.*)$/s)!;
  try {
    return identity(path) ?? `${Deno.realPathSync(folder ?? ".")}/${name}`;
  } catch {
    return path;
  }
}

/** Refuses an output that is also an input: opening it would destroy what is yet to be read. */
export function refuseOverwrite(inputs: readonly string[], outputs: readonly string[]): void {
  const read = new Map(inputs.map((path) => [identity(path === "-" ? "/dev/stdin" : path), path]));
  read.delete(undefined);
  for (const path of outputs) {
    const input = read.get(identity(path === "-" ? "/dev/stdout" : path));
    if (input === undefined) continue;
    throw usageError(
      `the output ${outputName(path)} is also the input ${inputName(input)}; write to another file`,
    );
  }
}
