/** The parts of a file's path, cut as Python's `os.path` cuts them. */
import { strict, textValue } from "./arguments.ts";
import type { SqlFunction } from "./define.ts";

function basename(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function folder(path: string): string {
  let end = path.lastIndexOf("/") + 1;
  const head = path.slice(0, end);
  while (path[end - 1] === "/") end--;
  return path.slice(0, end) || head;
}

/** The dots that a name starts with, as in `.profile`, begin no extension. */
function extension(path: string): string {
  const name = basename(path).replace(/^\.+/, "");
  return name.includes(".") ? name.slice(name.lastIndexOf(".")) : "";
}

function stem(path: string): string {
  return basename(path.slice(0, path.length - extension(path).length));
}

function part(syntax: string, help: string, cut: (path: string) => string): SqlFunction {
  return { syntax, help, load: () => strict((path) => cut(textValue(path))) };
}

export const PATH_FUNCTIONS: readonly SqlFunction[] = [
  part("file_ext(Path)", "The extension, with its dot: .gz for logs/a.csv.gz.", extension),
  part("file_folder(Path)", "What precedes the last slash: logs.", folder),
  part("file_basename(Path)", "What follows the last slash: a.csv.gz.", basename),
  part("file_basename_no_ext(Path)", "The same without the extension: a.csv.", stem),
];
