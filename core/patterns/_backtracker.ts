/**
 * Finds a match and its groups by trying the program's choices in order.
 *
 * Most searches go almost straight through. One that does not starts to mark the choices that it
 * has tried and never tries one again, which bounds it by the program's size times the subject's.
 */
import { bytes, compareFolded, equalText, kernel } from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import { holds, sideAfter, sideBefore } from "./_boundaries.ts";
import { NO_SEARCH } from "./_byte_set.ts";
import { Instruction, Op, type Program } from "./_instruction.ts";
import { includes } from "./_ranges.ts";
import { characterAt, encodedLength, isContinuation } from "./_unicode.ts";
import { outOfRoom, Visited } from "./_visited.ts";

const FAILED = -1;
const UNSET = -1;

/** Marking starts after this many steps, plus some for each byte of progress. */
const UNMARKED_STEPS = 1024;
const UNMARKED_STEPS_PER_BYTE = 8;
/** The budget of a search that marking cannot bound. */
const MOST_STEPS = 50_000_000;
const MOST_STEPS_PER_BYTE = 100;
const STEPS_BETWEEN_CHECKS = 1 << 20;

/**
 * A frame on the stack is either a choice: an instruction's id, and the highest and lowest positions
 * at which to try it. Or it is an undo: the complement of a slot, and the slot's earlier value.
 */
const FRAME = 3;
const LARGEST_STACK = 64 * 1024 * 1024;

export interface SearchRules {
  /** Whether the longest match at a position wins, instead of the first found. */
  readonly longest: boolean;
  readonly notEmpty: boolean;
  readonly notEmptyAtStart: boolean;
  /** Whether a choice that failed once must fail again. */
  readonly mayMark: boolean;
  /** Whether a search gives up when its budget is spent. */
  readonly budgeted: boolean;
}

export class Backtracker {
  private readonly slots: Int32Array;
  private readonly visited: Visited;
  /** If a match fails from the start of this run, it fails from everywhere inside it. */
  private readonly leadingRun: Instruction | undefined;
  private stack = new Int32Array(64 * FRAME);
  private top = 0;

  private start = 0;
  private end = 0;
  private from = 0;
  /** The end of the best match so far. */
  private best = FAILED;

  private marking = false;
  /** Whether the last search left marks or open trials behind. */
  private dirty = false;
  /** The steps left until the next check, and all that were granted so far. */
  private fuel = 0;
  private granted = 0;

  constructor(
    private readonly program: Program,
    private readonly rules: SearchRules,
    private readonly groups: Int32Array,
  ) {
    this.slots = new Int32Array(program.slotCount);
    this.visited = new Visited(program.instructions.length);
    let first = program.entry;
    while (first.op === Op.save) first = first.next;
    const isFree = first.max === Instruction.UNBOUNDED &&
      (first.min > 0 || first.other === first.next);
    this.leadingRun = rules.mayMark && isFree ? first : undefined;
  }

  /** Fills `groups` with the first match that begins from `first` to `last`. */
  search(start: number, end: number, from: number, first: number, last: number): boolean {
    const { slots, leadingRun, program: { entry, starts } } = this;
    if (this.dirty) this.visited.clear();
    for (let slot = 0; slot < slots.length; slot++) slots[slot] = UNSET;
    this.start = start;
    this.end = end;
    this.from = from;
    this.best = FAILED;
    this.top = 0;
    this.marking = this.dirty = false;
    this.fuel = this.granted = UNMARKED_STEPS;
    const guard = entry.guard;
    for (let at = first; at <= last; at++) {
      if (at < end && guard[bytes[at]] === 0) {
        if (starts !== NO_SEARCH && at < last) at = kernel.findInSet(starts, at + 1, last) - 1;
        continue;
      }
      slots[0] = at;
      this.run(entry, at);
      if (this.best !== FAILED) return true;
      if (leadingRun !== undefined) { while (at < last && leadingRun.takes[bytes[at]] === 1) at++; }
    }
    return false;
  }

  /** Runs until the pattern or a body ends, and returns the position there. */
  private run(step: Instruction, at: number): number {
    const { end, slots, top: base } = this;
    for (;;) {
      // A case that succeeds continues. One that fails breaks, to the last choice.
      switch (step.op) {
        case Op.byte:
          if (at === end || step.takes[bytes[at]] === 0) break;
          at++;
          step = step.next;
          continue;
        case Op.run: {
          const reach = this.reach(step, at);
          if (reach === FAILED) break;
          if (reach > at && step.givesBack) {
            if (step.min === 0) this.push(step.other.id, at, at);
            this.push(step.next.id, reach, at + Math.max(step.min, 1));
            break;
          }
          step = reach > at ? step.next : step.other;
          at = reach;
          continue;
        }
        case Op.split: {
          if (--this.fuel < 0) this.refuel(at);
          if (this.marking && !this.visited.add(step.id, at - this.from)) break;
          const { next, other } = step;
          if (step.stops !== NO_SEARCH && !this.marking) at = this.scan(step.stops, at, end);
          if (at < end && next.guard[bytes[at]] === 0) {
            step = other;
            continue;
          }
          if (at === end || other.guard[bytes[at]] === 1) this.push(other.id, at, at);
          step = next;
          continue;
        }
        case Op.save:
          this.setSlot(step.value, at);
          step = step.next;
          continue;
        case Op.boundary:
          if (!holds(step.value, sideBefore(at, this.start), sideAfter(at, end))) break;
          step = step.next;
          continue;
        case Op.match:
          if (this.offer(at) && (!this.rules.longest || at === end)) return at;
          break;
        case Op.succeed:
          return at;
        default: {
          const reach = this.rareStep(step, at);
          if (reach === FAILED) break;
          step = reach === at && step.other !== step ? step.other : step.next;
          at = reach;
          continue;
        }
      }
      for (;;) {
        if (this.top === base) return FAILED;
        const { stack } = this;
        const frame = this.top -= FRAME;
        if (stack[frame] < 0) {
          slots[~stack[frame]] = stack[frame + 1];
          continue;
        }
        step = this.program.instructions[stack[frame]];
        at = stack[frame + 1];
        const lowest = stack[frame + 2];
        const guard = step.guard;
        while (at > lowest && at < end && guard[bytes[at]] === 0) at--;
        if (at > lowest) {
          stack[frame + 1] = at - 1;
          this.top += FRAME;
        }
        break;
      }
    }
  }

  /** The furthest position to which a run can go. */
  private reach(run: Instruction, start: number): number {
    const { takes, min, max } = run;
    const limit = this.end - start > max ? start + max : this.end;
    if (this.marking) return this.markedReach(run, start, limit);
    let at = start;
    if (run.stops !== NO_SEARCH) {
      at = this.scan(run.stops, start, limit);
    } else {
      while (at < limit && takes[bytes[at]] === 1) at++;
      this.spend(at - start + 1, at);
    }
    return at - start < min ? FAILED : at;
  }

  private scan(stops: number, start: number, limit: number): number {
    const at = kernel.findInSet(stops, start, limit);
    this.spend(at - start + 1, at);
    return at;
  }

  /** An unbounded run is the same wherever it began, so it stops short of where it has been. */
  private markedReach(run: Instruction, start: number, limit: number): number {
    const { id, takes, min } = run;
    const { visited, from } = this;
    const unbounded = run.max === Instruction.UNBOUNDED;
    if (!unbounded && !visited.add(id, start - from)) return FAILED;
    let at = start;
    while (at < limit && takes[bytes[at]] === 1) {
      if (unbounded && at + 1 - start >= min && !visited.add(id, at - from)) break;
      at++;
    }
    this.spend(at - start + 1, at);
    return at - start < min ? FAILED : at;
  }

  /** Does one of the instructions that few patterns have, and returns the position after it. */
  private rareStep(step: Instruction, at: number): number {
    const { slots, start, end } = this;
    switch (step.op) {
      case Op.character: {
        const code = characterAt(bytes, at, end);
        return includes(step.ranges, code) ? at + encodedLength(code) : FAILED;
      }
      case Op.atomic:
        return this.trial(step.body, at);
      case Op.look:
        return this.trial(step.body, at) === FAILED ? FAILED : at;
      case Op.lookNot:
        return this.trial(step.body, at) === FAILED ? at : FAILED;
      case Op.bytesBack:
        return at - step.value < start ? FAILED : at - step.value;
      case Op.charactersBack:
        for (let left = step.value; left > 0;) {
          if (at === start) return FAILED;
          if (!isContinuation(bytes[--at])) left--;
          this.spend(1, at);
        }
        return at;
      case Op.isSet:
        return slots[step.value] === UNSET ? FAILED : at;
      case Op.copy:
        this.setSlot(step.value, slots[step.source]);
        return at;
      case Op.searchStart:
        return at === this.from ? at : FAILED;
      default:
        return this.reference(step, at);
    }
  }

  private reference(step: Instruction, at: number): number {
    const text = this.slots[step.value];
    const textEnd = this.slots[step.value + 1];
    if (text === UNSET || textEnd - text > this.end - at) return FAILED;
    const reach = at + textEnd - text;
    this.spend(reach - at + 1, at);
    const same = step.op === Op.reference
      ? equalText(text, textEnd, at, reach)
      : compareFolded(text, textEnd, at, reach) === 0;
    return same ? reach : FAILED;
  }

  /** Runs a body to its first match. Its choices are then dropped, but its undos are kept. */
  private trial(body: Instruction, at: number): number {
    const base = this.top;
    this.spend(1, at);
    if (body.op === Op.bytesBack) {
      at -= body.value;
      body = body.next;
    }
    if (at < this.start || (at < this.end && body.guard[bytes[at]] === 0)) return FAILED;
    this.dirty = true;
    this.visited.openTrial();
    const reach = this.run(body, at);
    this.visited.closeTrial(reach !== FAILED);
    const { stack, top } = this;
    this.top = base;
    for (let frame = base; frame < top; frame += FRAME) {
      if (stack[frame] < 0) this.push(stack[frame], stack[frame + 1], 0);
    }
    return reach;
  }

  /** Keeps the match that ends at `at`, if it counts and is the longest so far. */
  private offer(at: number): boolean {
    const { slots, groups, rules } = this;
    if (at <= this.best) return false;
    if (at === slots[0] && (rules.notEmpty || (rules.notEmptyAtStart && at === this.from))) {
      return false;
    }
    for (let slot = 0; slot < groups.length; slot++) groups[slot] = slots[slot];
    groups[1] = this.best = at;
    return true;
  }

  private setSlot(slot: number, value: number): void {
    this.push(~slot, this.slots[slot], 0);
    this.slots[slot] = value;
  }

  private push(first: number, second: number, third: number): void {
    if (this.top === this.stack.length) this.growStack();
    const { stack, top } = this;
    stack[top] = first;
    stack[top + 1] = second;
    stack[top + 2] = third;
    this.top = top + FRAME;
  }

  private growStack(): void {
    if (2 * this.stack.length > LARGEST_STACK) throw outOfRoom();
    const larger = new Int32Array(2 * this.stack.length);
    larger.set(this.stack);
    this.stack = larger;
  }

  private spend(steps: number, at: number): void {
    this.fuel -= steps;
    if (this.fuel < 0) this.refuel(at);
  }

  /** Decides, from the steps spent so far, whether to start marking or to give up. */
  private refuel(at: number): void {
    const spent = this.granted - this.fuel;
    const budget = MOST_STEPS + MOST_STEPS_PER_BYTE * (this.end - this.from);
    if (this.rules.budgeted && spent > budget) {
      throw new RecordError(
        `the regular expression took over ${MOST_STEPS} steps on this value; ` +
          "simplify the repeats around its back-references or look-arounds",
      );
    }
    const unmarked = UNMARKED_STEPS + UNMARKED_STEPS_PER_BYTE * (at - this.from) - spent;
    if (unmarked <= 0 && this.rules.mayMark) this.marking = this.dirty = true;
    this.fuel = unmarked > 0 ? Math.min(unmarked, STEPS_BETWEEN_CHECKS) : STEPS_BETWEEN_CHECKS;
    this.granted = spent + this.fuel;
  }
}
