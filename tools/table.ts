/** Everything that the executable can run. Only the chosen entry's code is loaded. */
import { BY_WORD, SUBCOMMANDS, type Tool, TOOLS } from "./registry.ts";

export * from "./registry.ts";

function add(list: Tool[], name: string, summary: string, load: Tool["load"], more = {}): void {
  const tool = { name, summary, load, ...more };
  list.push(tool);
  BY_WORD.set(name, tool).set(name.replace(/^aq_/, ""), tool);
}
const tool = add.bind(null, TOOLS);
const subcommand = add.bind(null, SUBCOMMANDS);
const THREADED = { sharesFiles: true };

tool(
  "aq_pp",
  "clean, filter and join records, and load them into Udb",
  () => import("./aq_pp/mod.ts"),
  THREADED,
);
tool(
  "aq_cnt",
  "count rows and keys, with statistics for each key",
  () => import("./aq_cnt/mod.ts"),
  THREADED,
);
tool(
  "aq_cat",
  "join files and streams, record by record",
  () => import("./aq_cat/mod.ts"),
  THREADED,
);
tool("aq_ord", "sort records, in memory or on disk", () => import("./aq_ord/mod.ts"), THREADED);
tool("aq_sess", "find the sessions in a stream of events", () => import("./aq_sess/mod.ts"));
tool("objcnv", "extract columns from JSON or XML", () => import("./objcnv.ts"));
tool("logcnv", "the older name of aq_pp -f,div", () => import("./logcnv.ts"));
tool(
  "loginf",
  "tell the format, columns and types of a file",
  () => import("./loginf/mod.ts"),
  THREADED,
);
tool("aq_udb", "query, order and maintain a Udb database", () => import("./aq_udb/mod.ts"));
tool("aq_sql", "run SQL on logs, CSV, JSON, Parquet and Udb", () => import("./aq_sql/mod.ts"));
tool("udbsql", "run SQL on a Udb database", () => import("./udbsql/mod.ts"));
tool("q", "run SQL on text files", () => import("./q/mod.ts"));
tool("udbd", "start, stop and check Udb servers", () => import("./udbd/mod.ts"));
tool("ess", "stream and query categories of dated files", () => import("./ess/mod.ts"));

subcommand("install", "link every tool's name to this executable", () => import("./install.ts"));
subcommand(
  "completions",
  "print a shell's script for the Tab key",
  () => import("./completions/mod.ts"),
);
subcommand("man", "write the manual pages", () => import("./man.ts"));
