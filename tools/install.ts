/** `aq install`: one symbolic link for each tool. */
import type { Command } from "../core/cli/mod.ts";
import { causeOf, Exit, printLine, ToolError, usageError, warn } from "../core/messages/mod.ts";
import { executablePath, KIND } from "../core/process/mod.ts";
import { soleOperand } from "./operand.ts";
import { TOOLS } from "./registry.ts";

/** The last part of the path of an aq executable, such as `aq` or `aq-linux-x64`. */
const EXECUTABLE_NAME = /(^|\/)aq([-.][^/]*)?$/;

/** The result of `look`, or undefined where the path is missing or is of another kind. */
function lookUp<Result>(look: (path: string) => Result, path: string): Result | undefined {
  try {
    return look(path);
  } catch {
    return undefined;
  }
}

/**
 * The copies of aq that earlier installs in `folder` point at, whether they still exist or not. A
 * link named `aq` proves nothing alone, since another program may have that name.
 */
function earlierTargets(folder: string): Set<string> {
  const targets = TOOLS.map(({ name }) => lookUp(Deno.readLinkSync, `${folder}/${name}`) ?? "");
  return new Set(targets.filter((target) => EXECUTABLE_NAME.test(target)));
}

/** Points `path` at `executable`, unless something of another program's is there. */
function link(path: string, executable: string, earlier: Set<string>): boolean {
  if (lookUp(Deno.realPathSync, path) === executable) return true;
  if (lookUp(Deno.lstatSync, path) === undefined) {
    Deno.symlinkSync(executable, path);
    return true;
  }
  if (!earlier.has(lookUp(Deno.readLinkSync, path) ?? "")) return false;
  // Renaming leaves no moment in which a running script would miss the tool.
  const staged = `${path}.${Deno.pid}`;
  Deno.symlinkSync(executable, staged);
  Deno.renameSync(staged, path);
  return true;
}

/** Links as many of `names` as it may, and returns those. */
function linkAll(folder: string, names: string[], executable: string): string[] {
  try {
    Deno.mkdirSync(folder, { recursive: true });
    const earlier = earlierTargets(folder);
    return names.filter((name) => link(`${folder}/${name}`, executable, earlier));
  } catch (error) {
    const remedy = "choose a folder that you can write to, such as ~/.local/bin";
    throw new ToolError(Exit.outputOpen, `cannot link in ${folder}: ${causeOf(error)}; ${remedy}`);
  }
}

function isOnPath(folder: string): boolean {
  const real = Deno.realPathSync(folder);
  const entries = Deno.env.get("PATH")?.split(":") ?? [];
  return entries.some((entry) => lookUp(Deno.realPathSync, entry) === real);
}

function install(args: string[]): number {
  const folder = soleOperand(args, 'give one folder, as in "aq install ~/.local/bin"');
  if (KIND === "source") {
    throw usageError('links need the executable; run "deno task build", then "dist/aq install"');
  }
  const executable = executablePath();
  const names = ["aq", ...TOOLS.map(({ name }) => name)];
  const linked = linkAll(folder, names, executable);
  if (linked.length > 0) printLine(`Linked ${linked.join(", ")} in ${folder} to ${executable}`);
  if (!isOnPath(folder)) printLine(`Add ${Deno.realPathSync(folder)} to PATH to use them by name.`);
  for (const name of names.filter((name) => !linked.includes(name))) {
    warn(`${folder}/${name} is not a link to aq and was left alone; remove it and install again`);
  }
  return linked.length === names.length ? Exit.ok : Exit.outputOpen;
}

export const command: Command = {
  synopsis: ["Folder"],
  options: [{
    syntax: "Folder",
    help: "Where the links go; it is made if missing. Links to another copy of aq are replaced, " +
      "and anything else is left alone. Install again after moving the executable.",
  }],
  examples: [{ about: "Install for yourself", command: "aq install ~/.local/bin" }],
  run: (args) => Promise.resolve(install(args)),
};
