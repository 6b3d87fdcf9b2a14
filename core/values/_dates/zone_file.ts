/** The system's zone files, in the TZif format of RFC 8536. */
import { decode } from "../../memory/mod.ts";
import { Exit, ToolError } from "../../messages/mod.ts";
import type { ZoneRules } from "./period.ts";
import { posixRules } from "./posix_rules.ts";

const MAGIC = "TZif";
const COUNTS_AT = 20;
const HEADER_SIZE = 44;
const TYPE_SIZE = 6;
const LARGEST_FILE = 1 << 20;

/** The rules in the file at `path`, unless there is no zone file to be read there. */
export function fileRules(path: string): ZoneRules | undefined {
  const content = readSmallFile(path);
  if (content === undefined || decode(content.subarray(0, MAGIC.length)) !== MAGIC) {
    return undefined;
  }
  try {
    return rulesIn(content, path);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ToolError(
      Exit.initialization,
      `the time zone file ${path} is damaged; reinstall it, or set TZ to another zone`,
    );
  }
}

function readSmallFile(path: string): Uint8Array | undefined {
  try {
    const { isFile, size } = Deno.statSync(path);
    return isFile && size <= LARGEST_FILE ? Deno.readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Where the tables lie in the section whose header is at `start`. */
function layoutOf(data: DataView, start: number, timeSize: number) {
  const [universalFlags, standardFlags, leapSeconds, changes, types, nameBytes] = Array.from(
    { length: 6 },
    (_, index) => data.getUint32(start + COUNTS_AT + index * 4),
  );
  const timesAt = start + HEADER_SIZE;
  const indexesAt = timesAt + changes * timeSize;
  const typesAt = indexesAt + changes;
  const namesAt = typesAt + types * TYPE_SIZE;
  const end = namesAt + nameBytes + leapSeconds * (timeSize + 4) + standardFlags + universalFlags;
  if (end > data.byteLength) throw new RangeError("cut short");
  return { timeSize, leapSeconds, changes, types, timesAt, indexesAt, typesAt, namesAt, end };
}

/** Throws a `RangeError` if the content is damaged. */
function rulesIn(content: Uint8Array, path: string): ZoneRules {
  const data = new DataView(content.buffer, content.byteOffset, content.length);
  // From version 2 on, a section with 64-bit times and then a POSIX rule follow the first section.
  const first = layoutOf(data, 0, 4);
  const layout = content[MAGIC.length] === 0 ? first : layoutOf(data, first.end, 8);
  if (layout.leapSeconds > 0) {
    throw new ToolError(
      Exit.initialization,
      `the time zone ${path} counts leap seconds, which UNIX time does not; set TZ to the name without "right/"`,
    );
  }

  const typeAt = (index: number) => {
    if (index >= layout.types) throw new RangeError("no such type");
    const at = layout.typesAt + index * TYPE_SIZE;
    const name = layout.namesAt + content[at + 5];
    return {
      offset: data.getInt32(at),
      abbreviation: decode(content.subarray(name, content.indexOf(0, name))),
    };
  };
  const changes = [{ at: -Infinity, ...typeAt(0) }];
  for (let index = 0; index < layout.changes; index++) {
    const place = layout.timesAt + index * layout.timeSize;
    const at = layout.timeSize === 4 ? data.getInt32(place) : Number(data.getBigInt64(place));
    changes.push({ at, ...typeAt(content[layout.indexesAt + index]) });
  }
  const afterLastChange = posixRules(decode(content.subarray(layout.end)).trim());

  return (time) => {
    const index = changes.findLastIndex((change) => change.at <= time);
    const until = changes.at(index + 1)?.at ?? Infinity;
    if (until === Infinity && afterLastChange !== undefined) return afterLastChange(time);
    return { offset: changes[index].offset, abbreviation: changes[index].abbreviation, until };
  };
}
