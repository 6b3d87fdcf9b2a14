/** Why a name that the user gave may lead to no file. */
import { pastedProblem, TYPOGRAPHIC_QUOTE } from "../cli/mod.ts";

/** The most entries to look through, so that a huge folder does not delay the message. */
const MOST_ENTRIES = 10_000;

/** A file whose name is `path` up to its first space, where a shell would have cut it. */
function spacedName(path: string): string | undefined {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  try {
    const found = Iterator.from(Deno.readDirSync(folder || ".")).take(MOST_ENTRIES)
      .find(({ name }) => (folder + name).startsWith(`${path} `));
    return found && folder + found.name;
  } catch {
    return undefined;
  }
}

/** The end of a message about a missing file, which is empty where there is nothing to add. */
export function missingAdvice(path: string): string {
  if (path === "") return "; the name is empty, as from a variable that is not set";
  if (TYPOGRAPHIC_QUOTE.test(path[0])) return `; ${pastedProblem(path)}`;
  if (path.startsWith("~/")) return "; the shell leaves ~ alone inside quotes, so write $HOME";
  if (/^(https?|ftp):\/\//.test(path)) return "; fetch it with curl, and pipe that in";
  const spaced = spacedName(path);
  return spaced === undefined ? "" : `; if you mean "${spaced}", put it in quotes`;
}
