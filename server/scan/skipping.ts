/**
 * Lets a scan pass over the rows for which no rule would do anything.
 *
 * In `-if -filt 'step == 2 && event == "buy"'` the first term is *steady*: it is the same for every
 * row until a rule changes `step`. The second depends only on a column of a few distinct strings. So
 * the ids of the strings that can set off any rule are the bits of one number, and a tight loop finds
 * the next row that has one. With no bit set, the key is done.
 */
import {
  choice,
  type Code,
  constant,
  emit,
  logic,
  native,
  type Node,
  nodesIn,
  type Variable,
} from "../../core/expr/mod.ts";
import type { Chain } from "../../core/rules/chain.ts";
import { Table } from "../table/table.ts";
import { mayFail, operandsOf } from "./effects.ts";
import type { ScanContext } from "./scope.ts";

const ALL = constant("integer", -1);
const NONE = constant("integer", 0);

function either(first: Node, second: Node): Node {
  if (first === ALL || second === ALL) return ALL;
  return second === NONE
    ? first
    : native("integer", (one, other) => `${one} | ${other}`, first, second);
}

export class RowSkipper {
  /** The column whose ids the bits stand for. Without one, they are all set or all clear. */
  private variable?: Variable;
  private readonly wanted: Node;

  /** `delivers` says that something is done with the rows that pass the chain. */
  constructor(
    private readonly context: ScanContext,
    private readonly table: Table,
    chain: Chain,
    delivers: boolean,
  ) {
    this.wanted = this.wantedBy(chain, delivers ? ALL : NONE);
  }

  /** Writes code, for the top of the loop over rows, that moves `row` on or leaves the loop. */
  emit(code: Code, end: string): void {
    if (this.wanted === ALL) return;
    const wanted = emit(this.wanted, code).value;
    code.line(`if (${wanted} === 0) break;`);
    if (this.variable === undefined) return;
    const ids = code.constant(this.context.columns.placeOf(this.variable)!.column.values);
    code.line(`while (row < ${end} && (${wanted} >> ${ids}[row] & 1) === 0) row++;`);
    code.line(`if (row === ${end}) break;`);
  }

  /** `later` are the bits for what follows the chain. */
  private wantedBy(chain: Chain, later: Node): Node {
    const end = chain.findIndex((item) => "action" in item);
    return chain.slice(0, end < 0 ? undefined : end + 1).reduceRight((later, item) => {
      if ("action" in item) return item.filters ? this.passing(item.action) : ALL;
      if (item.negated) return ALL;
      return either(this.passing(item.test.action), this.wantedBy(item.otherwise, later));
    }, later);
  }

  /** The bits of the rows for which a test may hold, or have some effect. */
  private passing(test: Node): Node {
    const steady: Node[] = [];
    let bits = -1;
    for (const term of operandsOf("&&", test)) {
      const own = this.bitsOf(term);
      if (own !== undefined) bits &= own;
      else if (nodesIn(term).every((node) => this.isSteady(node))) steady.push(term);
      else break;
    }
    const wanted = bits === -1 ? ALL : constant("integer", bits);
    return steady.length === 0 ? wanted : choice(logic("&&", ...steady), wanted, NONE);
  }

  private bitsOf(term: Node): number | undefined {
    const { columns } = this.context;
    // Rows that are deleted must each be seen, to keep count of the row's number.
    if (term.kind !== "perValue" || this.table.deleted !== undefined) return undefined;
    const { variable } = term;
    if (columns.placeOf(variable)?.part !== this.table) return undefined;
    const bits = (this.variable ?? variable) === variable
      ? columns.cacheOf(variable, term.body)?.bits
      : undefined;
    if (bits !== undefined) this.variable = variable;
    return bits;
  }

  /** Whether a node itself is free of effects, and of anything that differs from row to row. */
  private isSteady(node: Node): boolean {
    const { context } = this;
    if (node.kind === "read") {
      return !(context.columns.placeOf(node.variable)?.part instanceof Table);
    }
    // A native node without arguments is the row's number.
    if (node.kind === "native") return node.args.length > 0;
    return node.kind !== "assign" && node.kind !== "custom" && !mayFail(node, context);
  }
}
