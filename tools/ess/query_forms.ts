/** Runs the forms of a query that have an output of their own, as a stream through our tools. */
import {
  CommandInput,
  type DatastoreEntry,
  signalGroup,
  startShell,
  writeOutput,
} from "../../core/catalog/mod.ts";
import type { Clause } from "../../core/cli/mod.ts";
import { Exit, ToolError } from "../../core/messages/mod.ts";
import { filterOf, type Form } from "../../core/sql/syntax.ts";
import { indexOfName, LONGEST_NAME, requireName } from "../../core/values/mod.ts";
import { compileScan, openRange, type RangeTable, type Scan } from "./range_table.ts";
import { putToolsOnPath } from "./session.ts";

function clause(option: string, ...args: string[]): Clause {
  const [name, ...attributes] = option.split(",");
  return { name, attributes, args };
}

function limiting(limit: number | undefined): Clause[] {
  if (limit === undefined) return [];
  return [
    clause("-var", "l:ess_rows_so_far", "0"),
    clause("-if"),
    clause("-filt", `ess_rows_so_far >= ${limit}`),
    clause("-quit"),
    clause("-endif"),
    clause("-eval", "ess_rows_so_far", "ess_rows_so_far + 1"),
  ];
}

/** The columns that a form needs, and the command that makes its output of them, if any must. */
function stagesOf(form: Form, table: RangeTable): { columns: string[]; command?: string } {
  // Only the names of a checked column spec enter the command. With csv, a terminal gets the same
  // from it as from the other forms.
  const offered = [...table.columns, ...table.derived];
  const known = (name: string) => offered[requireName(offered, name)].name;
  const all = table.columns.map(({ name }) => name);
  if ("counted" in form && form.counted !== "*") known(form.counted);
  if (form.kind === "count") {
    return { columns: all.slice(0, 1), command: "aq_cnt -f,aq - -o,csv -" };
  }
  if (form.kind !== "rows") {
    const column = known(form.column);
    const key = form.kind === "groups"
      ? "-kX,csv - -"
      : `-o,csv - -k ${`k_${column}`.slice(0, LONGEST_NAME)}`;
    return { columns: [column], command: `aq_cnt -f,aq - ${key} ${column}` };
  }
  const columns = form.columns.flatMap((name) => name === "*" ? all : known(name));
  if (form.order === undefined) return { columns };
  const by = known(form.order.column);
  const limit = form.limit === undefined ? "" : `-if -filt '$RowNum > ${form.limit}' -quit -endif`;
  return {
    columns: [...new Set([...columns, by])],
    command: `aq_ord -f,aq - -sort${form.order.isDescending ? ",dec" : ""} ${by} -o,aq - | ` +
      `aq_pp -f,aq - ${limit} -o,csv,notitle - -c ${columns.join(" ")}`,
  };
}

async function pipeInto(command: string, scan: Scan): Promise<number> {
  await putToolsOnPath();
  const { process, exitCode } = startShell({ text: command, env: {} }, { stdin: "piped" });
  const stdin = new CommandInput(process);
  // The command must not print a result for a part of the rows.
  await scan((bytes) => stdin.write(bytes)).catch((error) => {
    signalGroup(process, "SIGKILL");
    throw error;
  });
  await stdin.close();
  return await exitCode;
}

/** Returns what runs the form, or nothing if its condition is not an expression of aq_pp. */
export async function compileForm(
  entry: DatastoreEntry,
  form: Form,
  query: string,
): Promise<(() => Promise<number>) | undefined> {
  const table = await openRange(entry, form.range, query);
  const { columns, command } = stagesOf(form, table);
  const offered = [...table.columns, ...table.derived];
  const isText = (name: string) => offered[indexOfName(offered, name)]?.type === "S";
  const filter = form.where && filterOf(form.where, isText);
  if (form.where !== undefined && filter === undefined) return undefined;
  const limit = form.kind === "rows" && command === undefined ? form.limit : undefined;
  const scan = await compileScan(table, [
    ...filter === undefined ? [] : [clause("-filt", filter)],
    ...limiting(limit),
    clause(command === undefined ? "-o,notitle" : "-o,aq", "-"),
    clause("-c", ...columns),
  ]).catch((error) => {
    if (filter === undefined || !(error instanceof ToolError)) throw error;
  });
  if (!scan) return undefined;
  if (command !== undefined) return () => pipeInto(command, scan);
  return () => scan(writeOutput, limit).then(() => Exit.ok);
}
