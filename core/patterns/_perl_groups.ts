/** The groups of a Perl-style pattern, and the references to them by number or by name. */
import { suggestion } from "../messages/mod.ts";
import type { Cursor } from "./_cursor.ts";
import { choice, EMPTY, type Node, not, sequence } from "./_tree.ts";

const MOST_SHARING = 32;

/** A reference may come before its group, so its node is filled in once the pattern is read. */
interface Mention {
  readonly start: number;
  readonly end: number;
  readonly target: string;
  /** The number of groups opened before it. */
  readonly opened: number;
  readonly fill: (groups: readonly number[]) => void;
}

export class GroupTable {
  /** The number of the last group opened. `(?|` winds it back for each alternative. */
  opened = 0;
  readonly names = new Map<string, number[]>();
  private readonly mentions: Mention[] = [];

  constructor(private readonly cursor: Cursor, private readonly unsetIsEmpty: boolean) {}

  /** Gives a name, just read, to the last group opened. */
  name(start: number, name: string, mayShare: boolean): void {
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      this.cursor.refuse(start, "has a bad name; use letters, digits and _, with no digit first");
    }
    const groups = this.names.get(name) ?? [];
    if (groups.includes(this.opened)) return;
    if (groups.length > 0 && !mayShare) {
      this.cursor.refuse(start, "repeats a name; choose another, or add the dupnames attribute");
    }
    if (groups.length === MOST_SHARING) {
      this.cursor.refuse(start, `gives a name to more than ${MOST_SHARING} groups; use "(?|"`);
    }
    this.names.set(name, [...groups, this.opened]);
  }

  /** The node for the back-reference just read. A shared name means its first group that is set. */
  reference(start: number, target: string, ignoreCase: boolean): Node {
    return this.mention(start, target, (groups) => {
      const branches = groups.map((group, index) =>
        sequence([noneSet(groups.slice(0, index)), { kind: "reference", group, ignoreCase }])
      );
      return choice(this.unsetIsEmpty ? [...branches, noneSet(groups)] : branches);
    });
  }

  /** The node for the condition just read, which holds if the group has matched. */
  condition(start: number, target: string): Node {
    return this.mention(start, target, anySet);
  }

  /** Completes every reference, once all groups are known. */
  resolve(): void {
    for (const mention of this.mentions) mention.fill(this.groupsOf(mention));
  }

  private mention(start: number, target: string, build: (groups: readonly number[]) => Node): Node {
    // Until it is filled, the node must not look like one of fixed length.
    const items: Node[] = [{ kind: "reference", group: 0, ignoreCase: false }];
    const fill = (groups: readonly number[]) => void (items[0] = build(groups));
    this.mentions.push({ start, end: this.cursor.at, target, opened: this.opened, fill });
    return { kind: "sequence", items };
  }

  private groupsOf({ start, end, target, opened }: Mention): readonly number[] {
    this.cursor.at = end;
    if (!/^[-+]?\d+$/.test(target)) {
      return this.names.get(target) ??
        this.cursor.refuse(start, `names no group${suggestion(target, this.names.keys())}`);
    }
    let group = Number(target);
    if (group < 0) group += opened + 1;
    else if (group > 0 && target.startsWith("+")) group += opened;
    if (group < 1 || group > this.opened) {
      this.cursor.refuse(start, `refers to no group; the pattern has ${this.opened}`);
    }
    return [group];
  }
}

function anySet(groups: readonly number[]): Node {
  return choice(groups.map((group) => ({ kind: "groupIsSet", group })));
}

function noneSet(groups: readonly number[]): Node {
  return groups.length === 0 ? EMPTY : not(anySet(groups));
}
