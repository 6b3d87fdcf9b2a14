/** The `.qrc` files, which change what holds without a flag. */
import { statOf } from "../../core/io/stat.ts";
import { causeOf, ToolError } from "../../core/messages/mod.ts";
import { FlagExit } from "./exit.ts";
import { type Choices, FLAG_NAMES, type FlagName, FLAGS, isSwitch } from "./flags.ts";

const SETTING_NAMES: readonly FlagName[] = FLAG_NAMES.filter((name) =>
  name !== "help" && name !== "version"
);

export function parseBoolean(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
}

function readLines(path: string): string[] {
  try {
    return Deno.readTextFileSync(path).split("\n").map((line) => line.trim());
  } catch (error) {
    throw new ToolError(FlagExit.badDefaults, `cannot read ${path}: ${causeOf(error)}`);
  }
}

function applyFile(path: string, choices: Choices): void {
  let section: string | undefined;
  readLines(path).forEach((line, index) => {
    const refuse = (problem: string) =>
      new ToolError(FlagExit.badDefaults, `${path} line ${index + 1}: ${problem}`);
    if (/^([#;]|$)/.test(line)) return;
    const title = line.match(/^\[(.*)\]$/)?.[1];
    if (title !== undefined) return void (section = title);
    const [, key, text] = line.match(/^(.*?)\s*[=:]\s*(.*)$/) ?? [];
    if (key === undefined || section === undefined) {
      throw refuse("write name=value, under the line [options]");
    }
    const name = SETTING_NAMES.find((name) => name === key.toLowerCase());
    if (section !== "options" || name === undefined) return;
    const value = isSwitch(name) ? parseBoolean(text) : text.replaceAll("%%", "%");
    if (value === undefined) throw refuse(`${name} is True or False, not "${text}"`);
    choices[name] = value === "None" ? FLAGS[name].standard : value;
  });
}

/** The file that QRC_FILENAME names, or else the one in the home folder and then the one here. */
export function readDefaults(): Choices {
  const choices = Object.fromEntries(
    FLAG_NAMES.map((name) => [name, FLAGS[name].standard]),
  ) as Choices;
  const named = Deno.env.get("QRC_FILENAME");
  if (named === "None") return choices;
  if (named !== undefined && statOf(named) === undefined) {
    throw new ToolError(FlagExit.noDefaults, `QRC_FILENAME names ${named}, which does not exist`);
  }
  const paths = named === undefined ? [`${Deno.env.get("HOME") ?? ""}/.qrc`, ".qrc"] : [named];
  for (const path of paths) if (statOf(path) !== undefined) applyFile(path, choices);
  return choices;
}

export function defaultsText(choices: Choices): string {
  const shown = (value: Choices[FlagName]) => {
    if (typeof value === "boolean") return value ? "True" : "False";
    return value ?? "None";
  };
  return ["[options]", ...SETTING_NAMES.toSorted().map((name) => `${name}=${shown(choices[name])}`)]
    .join("\n");
}
