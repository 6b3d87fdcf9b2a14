/** Turns the name of an input into a source. */
import { causeOf, Exit, ToolError } from "../cli/errors.ts";
import { decompressed } from "./compression.ts";
import type { Source } from "./source.ts";

/** How messages refer to an input. */
export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

function cannotOpen(path: string, cause: string): ToolError {
  return new ToolError(Exit.inputOpen, `cannot open ${path}: ${cause}`);
}

/** Checks that an input can be read. It opens only a regular file: a named pipe would wait. */
export function checkInput(path: string): Deno.FileInfo | undefined {
  if (path === "-") return undefined;
  let info: Deno.FileInfo;
  try {
    info = Deno.statSync(path);
    if (info.isFile) Deno.openSync(path).close();
  } catch (error) {
    throw cannotOpen(path, causeOf(error));
  }
  if (info.isDirectory) {
    throw cannotOpen(path, `it is a folder; name its files, as in ${path.replace(/\/$/, "")}/*`);
  }
  return info;
}

async function openRaw(path: string): Promise<Source> {
  const info = checkInput(path);
  if (info === undefined) {
    return { read: async (into) => await Deno.stdin.read(into) ?? 0, close() {} };
  }
  let file: Deno.FsFile;
  try {
    file = info.isFile ? Deno.openSync(path) : await Deno.open(path);
  } catch (error) {
    throw cannotOpen(path, causeOf(error));
  }
  const close = () => file.close();
  if (!info.isFile) return { read: async (into) => await file.read(into) ?? 0, close };
  const seek = (offset: number) => void file.seekSync(offset, Deno.SeekMode.Start);
  return { read: (into) => file.readSync(into) ?? 0, close, file: { path, size: info.size, seek } };
}

/** The error that a failed read of the input `name` ends the tool with. */
export function readFailure(name: string, error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  return new ToolError(Exit.inputRead, `cannot read ${name}: ${causeOf(error)}`);
}

/** Opens a file, a pipe or `-` for standard input, and undoes any compression. */
export async function openSource(path: string): Promise<Source> {
  try {
    return await decompressed(await openRaw(path));
  } catch (error) {
    throw readFailure(inputName(path), error);
  }
}
