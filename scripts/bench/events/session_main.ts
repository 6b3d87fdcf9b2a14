/**
 * Keeps the engine that its argument names running, with its tables. Each line of input is SQL as
 * a JSON string, and is answered by a line with the `Reply`.
 */
import { createInterface } from "node:readline";
import process from "node:process";
import { connect, type SqlEngine } from "../sql_engines.ts";

export type Reply = { readonly milliseconds: number } | { readonly error: string };

using connection = await connect(Deno.args[0] as SqlEngine);

async function replyTo(sql: string): Promise<Reply> {
  const start = performance.now();
  try {
    await connection.run(sql);
    return { milliseconds: performance.now() - start };
  } catch (error) {
    return { error: String(error).split("\n", 1)[0] };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await replyTo(JSON.parse(line))));
}
