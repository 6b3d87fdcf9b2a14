/**
 * Rewrites the marked reference tables of the docs from the entries that `--help` prints. With
 * `--check`, only checks that they are up to date.
 */
import { type Entry, tablesOf } from "../core/cli/mod.ts";
import { SUBCOMMANDS, TOOLS } from "../tools/table.ts";
import { documentPages, ROOT } from "./paths.ts";

/** `<!-- table: aq_pp Options -->` on a line of its own, and the table after it if there is one. */
const MARKED_TABLE = /^(<!-- table: (\S+) (.+) -->\n)(?:\n(?:\|.*\n)+)?/gm;

/** Every table of every tool's help, by the tool's name and the table's title. */
async function loadTables(): Promise<Map<string, readonly Entry[]>> {
  const tables = new Map<string, readonly Entry[]>();
  for (const tool of [...TOOLS, ...SUBCOMMANDS]) {
    const { command } = await tool.load();
    for (const [title, rows] of Object.entries(await tablesOf(command))) {
      tables.set(`${tool.name} ${title}`, rows);
    }
  }
  return tables;
}

/** A table laid out as `deno fmt` would. */
function markdownTable(entries: readonly Entry[]): string {
  const rows = [
    ["syntax", "meaning"],
    ...entries.map(({ syntax, help }) => [
      `\`${syntax.replaceAll("|", "\\|")}\``,
      help.replace(/[\\|*<`$]|\b_|_\b/g, "\\$&"),
    ]),
  ];
  const widths = [0, 1].map((column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (cells: string[]) =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |\n`;
  return rows.toSpliced(1, 0, widths.map((width) => "-".repeat(width))).map(line).join("");
}

function fail(message: string): void {
  console.error(message);
  Deno.exitCode = 1;
}

const tables = await loadTables();
for (const page of documentPages()) {
  const text = Deno.readTextFileSync(`${ROOT}/${page}`);
  const fresh = text.replace(MARKED_TABLE, (whole, marker, tool, title) => {
    const entries = tables.get(`${tool} ${title}`);
    if (entries !== undefined) return `${marker}\n${markdownTable(entries)}`;
    fail(`${page}: "${tool} --help" has no table "${title}".`);
    return whole;
  });
  if (fresh === text) continue;
  if (Deno.args.includes("--check")) fail(`${page} has a stale table; run \`deno task docs\`.`);
  else Deno.writeTextFileSync(`${ROOT}/${page}`, fresh);
}
