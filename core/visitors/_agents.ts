/** What a user agent tells. Each thread parses a distinct one once. */
import { returned, type SharedArena, textOf } from "../memory/mod.ts";
import { knowledge } from "./_files.ts";
import { giveCopy, Memo } from "./_memo.ts";

const PARTS = ["browser", "os", "device", "crawler", "code"] as const;

let memo: Memo | undefined;

function parse(start: number, end: number): string[] {
  const agent = knowledge().parseAgent(textOf(start, end));
  return PARTS.map((part) => agent[part]);
}

/** The function from an agent to one part of it. */
export function agentReader(
  part: typeof PARTS[number],
  arena: () => SharedArena,
): (start: number, end: number) => number {
  const agents = memo ??= new Memo(parse);
  const index = PARTS.indexOf(part);
  return (start, end) => giveCopy(agents.text(start, end, index), returned.end, arena());
}

/** The function that gives 1 for the agent of a bot, and otherwise 0. */
export function botReader(): (start: number, end: number) => number {
  const agents = memo ??= new Memo(parse);
  const index = PARTS.indexOf("crawler");
  return (start, end) => agents.text(start, end, index) === returned.end ? 0 : 1;
}
