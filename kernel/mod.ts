// The kernel's exports. This folder is AssemblyScript: `deno task kernel` compiles it.
export { countByte, findByte, findPattern } from "./search";
export { checkDoubles, convertAddresses, convertDoubles, convertIntegers } from "./convert";
export { printDouble, printGeneral, printIpv4, printSigned, printUnsigned } from "./print";
export { readDouble } from "./read_double";
export { findInSet, findMasked } from "./patterns";
export { countPlainlyExact } from "./exact";
export { arePlainAddresses, arePlainNumbers } from "./plain";
export { findInvalidUtf8 } from "./utf8";
export { isEmptyRow, scanDelimited, undoubleQuotes } from "./delimited";
export { scanDivided, scanLogLines } from "./lines";
export { lineRests } from "./log_lines";
export { countSameMinute } from "./web_time";
export { dropLeadingZeros, replaceDashes } from "./log_numbers";
export { scanPairs } from "./log_pairs";
export { printJsonString } from "./write_json";
export { writeLines } from "./write_text";
export { joinShortKeys, murmur3, signKeys } from "./keys";
export { moveSlotsOnHeap, probeOnHeap, searchOnHeap, warmHomes, warmOverflows } from "./buckets";
export { packNumbers, packStrings, totalLength, unpackNumbers, unpackStrings } from "./frames";
export { findJsonMember, readJson, scanJson, takeJsonEscapes, takeJsonExtra } from "./json";
export { jsonFaultAddress, jsonFaultKind, unescapeJson } from "./json_text";
export { indexRagged, raggedCellsEnd, raggedHasDoubledQuotes, scanRagged } from "./ragged";
export { profileRows } from "./profile";
export { scanRecords, writeRecords } from "./binary";
export { findFloatBounds, findIntegerBounds, findStringBounds } from "./column_chunks";
export { findInvalidString, putPlainStrings } from "./column_chunks";
export { areAllSame, isRepeat } from "./repeats";
export { hasMissing } from "./missing";
export { recallAddresses, recallShortKeys, rememberShortKey } from "./key_memos";
export { expandSnappy } from "./snappy";
export { inflate, inflateFast } from "./inflate";
export { countDeltas, readDeltas, readRuns, skipRepeats } from "./parquet_runs";
export { countDefined, gatherCells, joinStreams, readPlain, spreadCells } from "./parquet_values";
export { printTimes } from "./parquet_times";

// The kernel's tables must end before `FIRST_FREE` in core/memory/_heap.ts.
if (__data_end > 131072) unreachable();
