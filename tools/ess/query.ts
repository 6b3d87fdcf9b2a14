/** `query`. The engines load only when it runs. */
import { parseForm } from "../../core/sql/syntax.ts";
import { type Arguments, LABEL_FLAG, type Subcommand } from "./arguments.ts";
import { chosenDatastore } from "./session.ts";

async function answer(args: Arguments): Promise<number | void> {
  const entry = chosenDatastore(args);
  const text = args.operands.join(" ");
  const onlyChecks = args.has("--check");
  const form = parseForm(text);
  if (form !== undefined) {
    const run = await (await import("./query_forms.ts")).compileForm(entry, form, text);
    if (run !== undefined) return onlyChecks ? undefined : await run();
  }
  await (await import("./query_sql.ts")).runSql(entry, text, { form, onlyChecks });
}

async function query(args: Arguments): Promise<number | void> {
  const exitCode = await answer(args);
  (await import("./range_table.ts")).warnOfDroppedRows();
  return exitCode;
}

export const QUERY: Subcommand = {
  syntax: "query Sql...",
  help: "Run SQL in which Category:From:To is a table.",
  flags: [{ syntax: "--check", help: "Only check the query." }, LABEL_FLAG],
  run: query,
};
