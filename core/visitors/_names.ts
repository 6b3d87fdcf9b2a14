/** What is known of a country's code and of a site's name. */
import { COLON, findByte, returned, type SharedArena, textOf } from "../memory/mod.ts";
import { knowledge } from "./_files.ts";
import { giveCopy, Memo } from "./_memo.ts";

type Reader = (start: number, end: number) => number;

let countries: Memo | undefined;
let sites: Memo | undefined;

/** The function from a code such as `US:Ohio` to its country's name. */
export function countryNamer(arena: () => SharedArena): Reader {
  const memo = countries ??= new Memo((
    start,
    end,
  ) => [knowledge().countryName(textOf(start, end))]);
  return (start, end) =>
    giveCopy(memo.text(start, findByte(COLON, start, end), 0), returned.end, arena());
}

/**
 * The function from a host to the parameters that hold its searches, with commas between them. The
 * result is empty for a site that is no search engine, and lasts until the next call.
 */
export function searchParameterReader(): Reader {
  const memo = sites ??= new Memo((
    start,
    end,
  ) => [knowledge().searchParameters(textOf(start, end))]);
  return (start, end) => memo.text(start, end, 0);
}
