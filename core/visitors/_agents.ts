/** What a user agent tells. Each thread parses a distinct one once. */
import {
  bytes,
  COLON,
  DOT,
  EXCLAMATION_MARK,
  isDigit,
  isLetter,
  MINUS,
  returned,
  type SharedArena,
  SLASH,
  SPACE,
  textOf,
  UNDERSCORE,
} from "../memory/mod.ts";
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

const COLONS_IN_CODE = 3;

/** Words that start with letters, as `_knowledge/crawler_name.ts` gives them. */
function isCrawlerName(start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (isLetter(byte)) continue;
    if (at === start || bytes[at - 1] === SPACE) return false;
    const isMark = byte === DOT || byte === MINUS || byte === UNDERSCORE ||
      byte === EXCLAMATION_MARK;
    if (!isMark && !isDigit(byte) && byte !== SPACE) return false;
  }
  return true;
}

/** Whether text has the form of the part `code`, and so is not an agent that has yet to be parsed. */
export function isAgentCode(start: number, end: number): boolean {
  let colons = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === COLON) colons++;
    else if (bytes[at] === SLASH && colons === 0) return false;
  }
  return colons === 0 ? isCrawlerName(start, end) : colons === COLONS_IN_CODE;
}
