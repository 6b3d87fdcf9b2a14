/** The files in which AWS keeps keys and settings. No message quotes what is in one. */
import { causeOf, Exit, ToolError } from "../../messages/mod.ts";

export type Profile = Readonly<Record<string, string | undefined>>;

/** The environment, or what stands in for it. An empty value counts as none. */
export type Variables = Readonly<Record<string, string | undefined>>;

export const DEFAULT_PROFILE = "default";
const LARGEST_FILE = 1024 * 1024;

/** The names in the files that AWS's console gives out, in lower case and without spaces. */
const CONSOLE_NAMES = new Map([
  ["accesskeyid", "aws_access_key_id"],
  ["awsaccesskeyid", "aws_access_key_id"],
  ["secretaccesskey", "aws_secret_access_key"],
  ["awssecretkey", "aws_secret_access_key"],
]);

function settingName(written: string): string {
  const name = written.toLowerCase().replaceAll(" ", "");
  return CONSOLE_NAMES.get(name) ?? name;
}

function cellsOf(line = ""): string[] {
  return line.split(",").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
}

/** Reads INI text, or a CSV of titles and one row. What is in no section is the default profile. */
function parseProfiles(text: string): Map<string, Profile> {
  const lines = text.split(/[\r\n]+/).filter((line) => !/^\s*([#;]|$)/.test(line));
  const titles = cellsOf(lines[0]).map(settingName);
  if (titles.includes("aws_access_key_id")) {
    const row = Object.fromEntries(cellsOf(lines[1]).map((cell, at) => [titles[at], cell]));
    return new Map([[DEFAULT_PROFILE, row]]);
  }
  const profiles = new Map<string, Profile>();
  let section = DEFAULT_PROFILE;
  // A setting with no value starts a group, such as one service's, of the indented lines after it.
  let isInGroup = false;
  for (const line of lines) {
    if (isInGroup && /^\s/.test(line)) continue;
    const heading = line.match(/^\s*\[\s*(?:profile\s+)?([^\]]*)\]/);
    const [, name, value] = line.match(/^([^=]*)=(.*)$/)?.map((part) => part.trim()) ?? [];
    isInGroup = value === "";
    if (heading !== null) section = heading[1].trim();
    const setting = heading === null && value ? { [settingName(name)]: value } : {};
    profiles.set(section, { ...profiles.get(section), ...setting });
  }
  return profiles;
}

/** A missing file has no profiles, unless it `isRequired`. */
export function readProfiles(path: string, isRequired: boolean): Map<string, Profile> {
  try {
    if (Deno.statSync(path).size > LARGEST_FILE) throw new Error("it is larger than 1 MB");
    return parseProfiles(Deno.readTextFileSync(path).replace(/^\ufeff/, ""));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound && !isRequired) return new Map();
    throw new ToolError(Exit.initialization, `cannot read ${path}: ${causeOf(error)}`);
  }
}

/** The profiles in one of the two files of `~/.aws`, or in the file that stands in for it. */
export function profilesIn(file: "config" | "credentials", variables: Variables) {
  const named = variables[file === "config" ? "AWS_CONFIG_FILE" : "AWS_SHARED_CREDENTIALS_FILE"];
  const path = named || `${variables.HOME || "~"}/.aws/${file}`;
  return { path, profiles: readProfiles(path, file === "credentials" && Boolean(named)) };
}
