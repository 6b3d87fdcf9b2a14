/** An export or a count as the input of another tool. */
import { Attributes, named } from "../../core/cli/mod.ts";
import {
  INPUT_ATTRIBUTES,
  type OutputColumn,
  planSources,
  type SourcePlan,
} from "../../core/formats/mod.ts";
import { createWriter, planDestination } from "../../core/formats/writing.ts";
import { fromStream } from "../../core/io/mod.ts";
import { OutputBuffer } from "../../core/memory/mod.ts";
import { usageError } from "../../core/messages/mod.ts";
import { Pool, type Target } from "../../core/udb/mod.ts";
import { indexOfName } from "../../core/values/mod.ts";
import { invocationOf, type Prepared } from "./operation.ts";
import { parseUdbClauses } from "./options.ts";
import { prepare } from "./prepare.ts";

/** The rows in the `bin` format, which lets the reading tool share them among its threads. */
async function* asBytes(
  target: Target,
  prepared: Prepared,
  columns: readonly OutputColumn[],
): AsyncGenerator<Uint8Array> {
  const writer = createWriter({ ...planDestination("-", ["bin"]), columns });
  const buffer = new OutputBuffer();
  const pool = await Pool.connect(target);
  try {
    await prepared.withModule?.(pool);
    writer.begin(buffer);
    for await (const rows of prepared.run(pool)) {
      writer.write(rows, buffer);
      yield* buffer.take();
    }
    yield* buffer.take();
  } finally {
    pool.close();
  }
}

/** Plans the input that aq_udb's arguments, from `-exp` or `-cnt` on, describe. */
export async function planUdbInput(args: readonly string[]): Promise<SourcePlan> {
  const clauses = parseUdbClauses(args);
  const [stray] = named(clauses, "-o", "-test", "-stat", "-verb");
  if (stray !== undefined) {
    throw usageError(
      `${stray.name} cannot be among the options of ${args[0]}; end them with -- first`,
    );
  }
  const invocation = await invocationOf(clauses);
  const { target, operation } = invocation;
  const prepared = await prepare(invocation);
  // The values pass on as they are, so a print format in -c has nothing to do.
  const columns = prepared.columns!.map(({ label, type, isNullable }) => ({
    label,
    type,
    isNullable,
  }));
  const fields = columns.map(({ label, type }) => ({ name: label, type }));
  const twice = fields.find(({ name }, index) => indexOfName(fields, name) !== index)?.name;
  if (twice !== undefined) {
    throw usageError(
      `${args[0]} has two columns called ${twice}; leave one out, or label it in -c as Name:Label`,
    );
  }
  const [source] = planSources(
    [operation.args[0]],
    new Attributes(["bin"], INPUT_ATTRIBUTES),
    fields,
  );
  const open = () => {
    const chunks = asBytes(target, prepared, columns);
    return Promise.resolve(fromStream(chunks, () => void chunks.return(undefined).catch(() => {})));
  };
  const test = async () => {
    const pool = await Pool.connect(target, { mayStart: false });
    await pool.require();
    await prepared.withModule?.(pool);
  };
  return { ...source, open, test };
}
