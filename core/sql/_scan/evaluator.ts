/** Computes terms for a batch of rows, each in an array of its own. Like terms are computed once. */
import { doubles, encode, LOWER, placeBytes, UPPER, words } from "../../memory/mod.ts";
import {
  fromColumn,
  MOST_ROWS,
  type Rows,
  setSlice,
  storeInteger,
  storeMissing,
} from "../../values/mod.ts";
import {
  matchCells,
  parseNumbers,
  printAddresses,
  readFloats,
  readIntegers,
  readTexts,
} from "./cells.ts";
import {
  compareNumbers,
  deferFractions,
  deferLarge,
  divideIntegers,
  type Numbers,
  NUMERIC_STEPS,
} from "./numbers.ts";
import {
  type CallTerm,
  type ColumnTerm,
  type ConstantTerm,
  isWholeInteger,
  mayDefer,
  Outcome,
  type Term,
} from "./plan.ts";
import {
  chooseTexts,
  compareTexts,
  countCharacters,
  cutTexts,
  findNulls,
  matchLike,
  NULL_TEXT,
  setText,
  type Texts,
  translateTexts,
} from "./texts.ts";

/** After the rows of a batch, there is room for one value to compare them with. */
const ROOM = MOST_ROWS + 1;

type Step = (rows: Rows) => void;

/** Fills the first cells of `out` with a term's values in the `listed` rows. */
export type Gather = (rows: Rows, listed: Int32Array, out: Rows) => void;

function constantValues({ type, value }: ConstantTerm): Numbers | Texts {
  if (type !== "text") return new Float64Array(ROOM).fill(value as number | null ?? NaN);
  const content = value === null ? undefined : encode(value as string);
  const start = content === undefined ? NULL_TEXT : placeBytes(content).start;
  const texts = new Int32Array(2 * ROOM);
  for (let row = 0; row < ROOM; row++) setText(texts, row, start, start + (content?.length ?? 1));
  return texts;
}

export function gatherCells(column: number): Gather {
  return (rows, listed, { start, stride, count }) => {
    const { start: first, stride: rowStride } = fromColumn(rows, column);
    for (let at = 0; at < count; at++) {
      const word = (first + listed[at] * rowStride) >> 2;
      setSlice(start + at * stride, words[word], words[word + 1]);
    }
  };
}

function gatherTexts(texts: Texts): Gather {
  return (_, listed, { start, stride, count }) => {
    for (let at = 0; at < count; at++) {
      setSlice(start + at * stride, texts[2 * listed[at]], texts[2 * listed[at] + 1]);
    }
  };
}

function gatherNumbers(numbers: Numbers, isReal: boolean): Gather {
  return (_, listed, { start, stride, count }) => {
    for (let at = 0, cell = start; at < count; at++, cell += stride) {
      const value = numbers[listed[at]];
      if (Number.isNaN(value)) storeMissing(cell);
      else if (isReal) doubles[cell >> 3] = value;
      else storeInteger(cell, value);
    }
  };
}

export class Evaluator {
  /** For each row of the last batch, 1 if SQLite must see it as it is. */
  readonly deferred = new Uint8Array(MOST_ROWS);
  private readonly deferredWords = new Int32Array(this.deferred.buffer);
  private readonly steps: Step[] = [];
  private readonly known = new Map<string, Numbers | Texts>();

  /** It uses the scratch area. */
  run(rows: Rows): void {
    this.deferred.fill(0);
    for (const step of this.steps) step(rows);
  }

  get defersAny(): boolean {
    const { deferredWords } = this;
    let any = 0;
    for (let at = 0; at < deferredWords.length; at++) any |= deferredWords[at];
    return any !== 0;
  }

  numbers(term: Term): Numbers {
    return this.values(term) as Numbers;
  }

  /** The cells are of type LS, F or S, by the type of the term. */
  gatherer(term: Term): Gather {
    if (isWholeInteger(term)) return gatherCells(term.index);
    if (term.type === "text") return gatherTexts(this.texts(term));
    return gatherNumbers(this.numbers(term), term.type === "real");
  }

  values(term: Term): Numbers | Texts {
    return this.known.getOrInsertComputed(JSON.stringify(term, keepingSigns), () => {
      if (term.kind === "constant") return constantValues(term);
      if (term.type === "text") {
        const out = new Int32Array(2 * ROOM);
        this.steps.push(term.kind === "column" ? textColumn(term, out) : this.textCall(term, out));
        return out;
      }
      const out = new Float64Array(ROOM);
      this.steps.push(term.kind === "column" ? this.column(term, out) : this.call(term, out));
      if (term.kind === "call" && mayDefer({ ...term, args: [] })) {
        this.steps.push(({ count }) => deferLarge(count, out, this.deferred));
      }
      return out;
    });
  }

  private texts(term: Term): Texts {
    return this.values(term) as Texts;
  }

  private column(term: ColumnTerm, out: Numbers): Step {
    const { deferred } = this;
    const { index, cell, type } = term;
    const isGuarded = mayDefer(term);
    const mayHaveFractions = type === "int" && (cell === undefined || cell === "F");
    return (rows) => {
      if (cell === undefined) parseNumbers(fromColumn(rows, index), out, deferred);
      else if (cell === "F") readFloats(fromColumn(rows, index), out);
      else readIntegers(cell, fromColumn(rows, index), out);
      if (isGuarded) deferLarge(rows.count, out, deferred);
      if (mayHaveFractions) deferFractions(rows.count, out, deferred);
    };
  }

  private call({ operation, args, type, detail }: CallTerm, out: Numbers): Step {
    if (args[0].type === "text") {
      const matching = operation === "compare" && this.matching(args, detail as number, out);
      if (matching) return matching;
      const [first, second] = args.map((arg) => this.texts(arg));
      if (operation === "isNull") return ({ count }) => findNulls(count, out, first);
      if (operation === "length") return ({ count }) => countCharacters(count, out, first);
      if (operation === "compare") {
        return ({ count }) => compareTexts(count, out, first, second, detail as number);
      }
      const pattern = encode(detail as string).map((byte) => LOWER[byte]);
      return ({ count }) => matchLike(count, out, first, pattern);
    }
    const [first, second, third] = args.map((arg) => this.numbers(arg));
    if (operation === "compare") {
      return ({ count }) => compareNumbers(count, out, first, second, detail as number);
    }
    const step = operation === "/" && type === "int" ? divideIntegers : NUMERIC_STEPS[operation]!;
    return ({ count }) => step(count, out, first, second, third);
  }

  /** The quick way to test a column for being one text, or for not being it. */
  private matching(
    [column, text]: readonly Term[],
    outcomes: number,
    out: Numbers,
  ): Step | undefined {
    const isNegated = outcomes === (Outcome.less | Outcome.greater);
    if (!isNegated && outcomes !== Outcome.equal) return undefined;
    if (column.kind !== "column" || column.cell === "IP") return undefined;
    if (text.kind !== "constant" || text.value === null) return undefined;
    const constant = this.texts(text);
    return (rows) =>
      matchCells(
        fromColumn(rows, column.index),
        out,
        constant,
        isNegated,
        column.cell === undefined,
      );
  }

  private textCall({ operation, args, detail }: CallTerm, out: Texts): Step {
    if (operation === "choose") {
      const [test, first, second] = [
        this.numbers(args[0]),
        this.texts(args[1]),
        this.texts(args[2]),
      ];
      return ({ count }) => chooseTexts(count, out, test, first, second);
    }
    const texts = this.texts(args[0]);
    if (operation === "substring") {
      return ({ count }) => cutTexts(count, out, texts, detail as number[]);
    }
    return ({ count }) => translateTexts(count, out, texts, operation === "lower" ? LOWER : UPPER);
  }
}

/** JSON alone would write both infinities as it writes NULL. */
function keepingSigns(_: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? `${value}` : value;
}

function textColumn({ index, cell }: ColumnTerm, out: Texts): Step {
  if (cell === "IP") return (rows) => printAddresses(fromColumn(rows, index), out);
  return (rows) => readTexts(fromColumn(rows, index), out, cell === undefined);
}
