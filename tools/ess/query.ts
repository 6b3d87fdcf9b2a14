/** `query`. The engines load only when it runs. */
import { usageError } from "../../core/cli/errors.ts";
import { filterOf, parseForm } from "../../core/catalog/query_form.ts";
import { type Arguments, LABEL_FLAG, type Subcommand } from "./arguments.ts";
import { chosenDatastore } from "./session.ts";

async function query(args: Arguments): Promise<number | void> {
  const form = parseForm(args.operands.join(" "));
  if (form === undefined) throw usageError("write select Columns from Category:From:To");
  const { openRange } = await import("./range_table.ts");
  const { compileForm } = await import("./query_forms.ts");
  const table = await openRange(chosenDatastore(args), form.range);
  const run = await compileForm(form, table, form.where && (filterOf(form.where) ?? form.where));
  if (!args.has("--check")) return await run();
}

export const QUERY: Subcommand = {
  syntax: "query Sql...",
  help: "Run SQL in which Category:From:To is a table.",
  flags: [{ syntax: "--check", help: "Only check the query." }, LABEL_FLAG],
  run: query,
};
