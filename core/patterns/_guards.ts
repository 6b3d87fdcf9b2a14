/** Works out which bytes can come next at each instruction, so that dead ends are never entered. */
import { LINE_FEED } from "../memory/mod.ts";
import { BEFORE_NEWLINE, TEXT_END } from "./_boundaries.ts";
import { ALL_BYTES, type ByteSet, byteSetOf, NO_BYTES, searchFor, tableOf } from "./_byte_set.ts";
import { type Instruction, Op } from "./_instruction.ts";
import { clip, LAST_ASCII, single, spans } from "./_ranges.ts";

/** A run no longer than this does not repay a call of the kernel. */
const LONGEST_SHORT_RUN = 8;
const NEWLINE = byteSetOf(single(LINE_FEED));
const LEAD_BYTES = byteSetOf(spans("\xc2-\xf4"));

/** Fills in `takes`, `guard`, `givesBack` and `stops`. Returns the guards as sets, by id. */
export function addGuards(instructions: readonly Instruction[]): ByteSet[] {
  const guards = instructions.map(() => NO_BYTES);
  // Successors come first in the list, except at loops, so few passes are needed.
  for (let changed = true; changed;) {
    changed = false;
    for (const instruction of instructions) {
      const guard = guardOf(instruction, guards);
      changed ||= guard !== guards[instruction.id];
      guards[instruction.id] = guard;
    }
  }
  const tables = new Map<string, Uint8Array>();
  const shared = (set: ByteSet) => tables.getOrInsertComputed(set.toString(32), () => tableOf(set));
  for (const instruction of instructions) {
    const { id, op, set, next, other, min } = instruction;
    instruction.takes = shared(set);
    instruction.guard = shared(guards[id]);
    if (op === Op.split && other.op === Op.byte && other.next === instruction) {
      instruction.stops = searchFor(guards[next.id] | (ALL_BYTES ^ other.set));
    }
    if (op !== Op.run) continue;
    if (instruction.max > LONGEST_SHORT_RUN) instruction.stops = searchFor(ALL_BYTES ^ set);
    const following = guards[next.id] | (min === 0 ? guards[other.id] : NO_BYTES);
    instruction.givesBack = (set & following) !== NO_BYTES && !endsPattern(next);
  }
  return guards;
}

function guardOf(instruction: Instruction, guards: readonly ByteSet[]): ByteSet {
  const next = guards[instruction.next.id];
  const other = guards[instruction.other.id];
  switch (instruction.op) {
    case Op.byte:
      return instruction.set;
    case Op.run:
      return instruction.min > 0 ? instruction.set : instruction.set | other;
    case Op.character:
      return byteSetOf(clip(instruction.ranges, 0, LAST_ASCII)) | LEAD_BYTES;
    case Op.split:
      return next | other;
    case Op.atomic:
      return guards[instruction.body.id];
    case Op.boundary:
      if ((instruction.value & ~TEXT_END) === 0) return NO_BYTES;
      return (instruction.value & ~(TEXT_END | BEFORE_NEWLINE)) === 0 ? next & NEWLINE : next;
    case Op.save:
    case Op.copy:
    case Op.look:
    case Op.lookNot:
    case Op.isSet:
    case Op.searchStart:
      return next;
    default:
      return ALL_BYTES;
  }
}

/** Whether only the ends of groups lie between the instruction and the match. */
function endsPattern(instruction: Instruction): boolean {
  while (instruction.op === Op.save && instruction.value % 2 === 1) instruction = instruction.next;
  return instruction.op === Op.match;
}
