/**
 * Turns a tree into a program: a graph of instructions, each of which names its successors.
 *
 * Every cycle in the graph takes a byte. So, unless the pattern reads its groups, an instruction and
 * a position decide all that can follow, and a matcher need never try that pair twice.
 */
import { usageError } from "../messages/mod.ts";
import { mayBeEmpty, readsGroups } from "./_analysis.ts";
import { NO_BYTES, searchFor } from "./_byte_set.ts";
import { addGuards } from "./_guards.ts";
import { Instruction, Op, type Program } from "./_instruction.ts";
import { clip, LAST_ASCII, LAST_CODE_POINT, type Ranges } from "./_ranges.ts";
import { byteOf, type Node, type Repeat, repeat, sequence } from "./_tree.ts";

const LARGEST_PROGRAM = 500_000;

interface ProgramOptions {
  readonly groupCount: number;
  /** Whether a loop may end with an empty turn after others, as in Perl but not in POSIX. */
  readonly emptyLastTurn: boolean;
  /** Whether a repeated byte becomes one instruction. Only the backtracker knows those. */
  readonly runs: boolean;
}

/**
 * Where to go on, according to how much is still empty. The first way is for when a byte has been
 * taken in this turn of the innermost loop. Each later one is for when none has, in one more of the
 * enclosing loops: it leaves those loops instead of turning again.
 */
type Ways = readonly Instruction[];

export function buildProgram(tree: Node, options: ProgramOptions): Program {
  return new Builder(options, readsGroups(tree)).build(tree);
}

/** Builds backwards: each method takes the ways out of a node, and gives the ways into it. */
class Builder {
  private readonly instructions: Instruction[] = [];
  private size = 0;

  constructor(private readonly options: ProgramOptions, private readonly readsGroups: boolean) {}

  build(tree: Node): Program {
    const [entry] = this.node(tree, [this.add(Op.match)]);
    const starts = searchFor(addGuards(this.instructions)[entry.id]);
    const slotCount = (this.options.groupCount + 1) * (this.readsGroups ? 3 : 2);
    return { entry, instructions: this.instructions, slotCount, starts };
  }

  private add(op: Op, fields: Partial<Instruction> = {}): Instruction {
    this.grow();
    const instruction = Object.assign(new Instruction(this.instructions.length, op), fields);
    this.instructions.push(instruction);
    return instruction;
  }

  private grow(): void {
    if (++this.size <= LARGEST_PROGRAM) return;
    throw usageError(
      `the regular expression has over ${LARGEST_PROGRAM} parts once its counts are written out; ` +
        'lower them, or use "*"',
    );
  }

  private node(node: Node, ways: Ways): Ways {
    this.grow();
    switch (node.kind) {
      case "byte":
        return this.taking(Op.byte, { set: node.set }, ways);
      case "character":
        return this.taking(Op.character, { ranges: node.ranges }, ways);
      case "sequence":
        return node.items.reduceRight((next, item) => this.node(item, next), ways);
      case "choice":
        return node.items.map((item) => this.node(item, ways))
          .reduceRight((others, first) => this.splits(first, others, true));
      case "repeat":
        return this.repeat(node, ways);
      case "group":
        return this.group(node.body, node.group, ways);
      case "boundary":
        return this.passing(Op.boundary, { value: node.boundary }, ways);
      case "atomic":
        return this.maybeTaking(Op.atomic, { body: this.subprogram(node.body) }, ways);
      case "look": {
        const op = node.negated ? Op.lookNot : Op.look;
        return this.passing(op, { body: this.subprogram(node.body) }, ways);
      }
      case "stepBack": {
        const value = Math.min(node.count, LARGEST_PROGRAM);
        return this.passing(node.utf ? Op.charactersBack : Op.bytesBack, { value }, ways);
      }
      case "reference": {
        const op = node.ignoreCase ? Op.foldedReference : Op.reference;
        return this.maybeTaking(op, { value: 2 * node.group }, ways);
      }
      case "groupIsSet":
        return this.passing(Op.isSet, { value: 2 * node.group }, ways);
      case "searchStart":
        return this.passing(Op.searchStart, {}, ways);
      case "resetStart":
        return this.passing(Op.save, { value: 0 }, ways);
    }
  }

  /** An instruction that takes at least one byte. */
  private taking(op: Op, fields: Partial<Instruction>, ways: Ways): Ways {
    const instruction = this.add(op, { ...fields, next: ways[0] });
    return ways.map(() => instruction);
  }

  /** An instruction that takes no byte. */
  private passing(op: Op, fields: Partial<Instruction>, ways: Ways): Ways {
    return perWay(ways, (next) => this.add(op, { ...fields, next }));
  }

  /** An instruction that goes on to `next` if it takes a byte, and otherwise to `other`. */
  private maybeTaking(op: Op, fields: Partial<Instruction>, ways: Ways): Ways {
    return perWay(ways, (other) => this.add(op, { ...fields, next: ways[0], other }));
  }

  private splits(first: Ways, second: Ways, inOrder: boolean): Ways {
    return first.map((way, index) => this.add(Op.split, branches(way, second[index], inOrder)));
  }

  private subprogram(body: Node): Instruction {
    return this.node(body, [this.add(Op.succeed)])[0];
  }

  private group(body: Node, group: number, ways: Ways): Ways {
    let startSlot = 2 * group;
    let closing = this.passing(Op.save, { value: startSlot + 1 }, ways);
    if (this.readsGroups) {
      // The group keeps its earlier text until it closes, so its new start waits in a spare slot.
      const spare = 2 * (this.options.groupCount + 1) + group;
      closing = this.passing(Op.copy, { value: startSlot, source: spare }, closing);
      startSlot = spare;
    }
    return this.passing(Op.save, { value: startSlot }, this.node(body, closing));
  }

  private repeat(node: Repeat, ways: Ways): Ways {
    const { body, min, max, greedy } = node;
    if (this.options.runs && body.kind === "byte" && greedy) {
      const fields = { set: body.set, min, max: Math.min(max, Instruction.UNBOUNDED) };
      return min > 0 ? this.taking(Op.run, fields, ways) : this.maybeTaking(Op.run, fields, ways);
    }
    if (
      body.kind === "character" && body.ranges[0][0] <= LAST_ASCII && greedy && max === Infinity
    ) {
      return this.node(sequence([repeat(body, min, min), asciiRuns(body.ranges)]), ways);
    }
    let entries = ways;
    let required = min;
    if (max === Infinity) {
      entries = this.loop(node, ways);
      if (min > 0) required--;
      else entries = this.splits(entries, ways, greedy);
    } else {
      for (let turn = min; turn < max; turn++) {
        entries = this.splits(this.node(body, entries), ways, greedy);
      }
    }
    for (; required > 0; required--) entries = this.node(body, entries);
    return entries;
  }

  /** One turn or more. */
  private loop({ body, greedy }: Repeat, ways: Ways): Ways {
    const again = this.add(Op.split);
    if (!mayBeEmpty(body)) {
      const [turn] = this.node(body, [again]);
      Object.assign(again, branches(turn, ways[0], greedy));
      return ways.map(() => turn);
    }
    const afterEmptyTurn = this.options.emptyLastTurn
      ? ways[0]
      : this.add(Op.byte, { set: NO_BYTES });
    const [, laterTurn, ...firstTurn] = this.node(body, [again, afterEmptyTurn, ...ways]);
    Object.assign(again, branches(laterTurn, ways[0], greedy));
    return firstTurn;
  }
}

/** Any number of the characters, with the ASCII ones taken a run at a time. */
function asciiRuns(ranges: Ranges): Node {
  const run = repeat(byteOf(clip(ranges, 0, LAST_ASCII)), 0, Infinity);
  const wide: Node = { kind: "character", ranges: clip(ranges, LAST_ASCII + 1, LAST_CODE_POINT) };
  return sequence([run, repeat(sequence([wide, run]), 0, Infinity)]);
}

function branches(first: Instruction, second: Instruction, inOrder: boolean): Partial<Instruction> {
  return inOrder ? { next: first, other: second } : { next: second, other: first };
}

/** Makes one instruction for each different way. */
function perWay(ways: Ways, make: (way: Instruction) => Instruction): Ways {
  const made = new Map<Instruction, Instruction>();
  for (const way of ways) if (!made.has(way)) made.set(way, make(way));
  return ways.map((way) => made.get(way)!);
}
