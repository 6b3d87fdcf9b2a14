/** Checks that a message has the shape of a request, before any of it is used. */
import {
  checkDatabaseName,
  LONGEST_TAG,
  MOST_STEPS,
  PERIODS,
  type Request,
  WireError,
} from "../core/udb/mod.ts";

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === "string";
const flag: Check = (value) => typeof value === "boolean";
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;

function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every(check);
}

function oneOf(...values: readonly unknown[]): Check {
  return (value) => values.includes(value);
}

function either(...checks: readonly Check[]): Check {
  return (value) => checks.some((check) => check(value));
}

function shaped(fields: Record<string, Check>): Check {
  return (value) =>
    typeof value === "object" && value !== null &&
    Object.entries(fields).every(([name, check]) =>
      check((value as Record<string, unknown>)[name])
    );
}

const subject = shaped({
  database: text,
  specText: text,
  isDurable: optional(flag),
  placement: shaped({ index: count, weights: listOf(count) }),
  origin: optional(shaped({ specPath: optional(text), ports: listOf(count) })),
});
const sorting = { columns: listOf(text), descending: optional(flag), ignoreCase: optional(flag) };

const rules = listOf(shaped({ name: text, attributes: listOf(text), args: listOf(text) }));

const scanPlan = shaped({
  table: text,
  exports: flag,
  rules,
  selection: listOf(text),
  sort: optional(shaped(sorting)),
  segments: optional(shaped({ first: count, last: count, count, variant: count })),
  top: optional(count),
  mostKeys: optional(count),
  mostRows: optional(count),
  mostRowsPerKey: optional(count),
});

const length: Check = (value) =>
  count(value) && (value as number) >= 1 && (value as number) <= MOST_STEPS;
const words = listOf(text);
const steps: Check = (value) => words(value) && length((value as unknown[]).length);

const questionPlan = shaped({
  table: text,
  rules,
  time: optional(text),
  question: either(
    shaped({ kind: oneOf("groups"), by: words }),
    shaped({ kind: oneOf("visits"), gap: count, aggregates: words, by: optional(words) }),
    shaped({ kind: oneOf("funnel"), steps, within: optional(count), by: words }),
    shaped({
      kind: oneOf("retain"),
      every: oneOf(...PERIODS),
      first: optional(text),
      again: optional(text),
      timeZone: optional(text),
    }),
    shaped({ kind: oneOf("paths"), column: text, depth: length, gap: count }),
  ),
});
const describedPlan: Check = (value) =>
  (shaped({ question: oneOf(undefined) })(value) ? scanPlan : questionPlan)(value);

const tag: Check = (value) => typeof value === "string" && value.length <= LONGEST_TAG;

const SHAPES: Record<Exclude<Request["type"], "end">, Record<string, Check>> = {
  status: {},
  check: { subject, exceptVar: optional(flag) },
  create: { subject },
  alter: { subject },
  drop: { subject },
  clear: { subject, table: text },
  info: { subject },
  snapshot: { subject, loads: optional(flag) },
  order: { subject, plan: shaped({ table: text, ...sorting }) },
  module: {
    subject,
    plan: shaped({
      spec: text,
      source: optional(shaped({ file: text, text })),
      table: text,
      operation: text,
    }),
  },
  describe: { subject, plan: describedPlan, timeZone: optional(text) },
  scan: { subject, plan: scanPlan },
  question: { subject, plan: questionPlan },
  import: {
    subject,
    plan: shaped({ table: text, only: optional(oneOf("old", "new")), tag: optional(tag) }),
  },
};

export function validRequest(message: Record<string, unknown>): Exclude<Request, { type: "end" }> {
  const shape = Object.entries(SHAPES).find(([type]) => type === message.type)?.[1];
  if (shape === undefined || !shaped(shape)(message)) throw new WireError("a request is garbled");
  const request = message as Exclude<Request, { type: "end" }>;
  if ("subject" in shape) checkDatabaseName((message.subject as { database: string }).database);
  return request;
}
