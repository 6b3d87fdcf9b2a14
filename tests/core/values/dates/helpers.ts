import { allocate } from "../../../../core/memory/_heap.ts";
import { encode, textOf } from "../../../../core/memory/_text.ts";
import { compileDateParser } from "../../../../core/values/_dates/parse.ts";
import { compileDatePrinter } from "../../../../core/values/_dates/print.ts";
import { UTC } from "../../../../core/values/_dates/zone.ts";
import { onHeap } from "../../../support/heap.ts";

export const out = allocate(1024).start;

export function print(time, format, zone = UTC) {
  return textOf(out, compileDatePrinter(encode(format), zone)(time, out));
}

export function parse(text, format, zone = UTC) {
  return compileDateParser(format, zone)(...onHeap(text));
}

/** What `action` throws. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error(`nothing was thrown by ${action}`);
}

export const ZONE_FOLDER = "/usr/share/zoneinfo";

export function hasZoneFile(name) {
  try {
    return Deno.statSync(`${ZONE_FOLDER}/${name}`).isFile;
  } catch {
    return false;
  }
}
