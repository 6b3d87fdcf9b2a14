// The scanners for records of one line each. Those of a web log go through web_lines.ts first.
import { Batch } from "./batch";
import { addLines, Grammar, takeSteps } from "./divided";
import { fitTemplates, Template } from "./log_lines";
import { takeWebLines } from "./web_lines";

/** The short cut repays its start only on a run of this many lines. */
const LEAST_RUN: u32 = 8;

/** With no `templates`, the lines need only fit the grammar's steps. */
function scanLines(
  grammar: Grammar,
  templates: usize,
  count: u32,
  directive: i32,
  batch: Batch,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  // While few lines are usual, the others are taken in ever longer runs.
  for (let most = grammar.isWebLog ? 1 : batch.capacity, isDone = false; !isDone; most *= 2) {
    const rowsBefore = batch.count;
    if (grammar.isWebLog) from = takeWebLines(grammar, batch, from, stop, end);
    const firstRow = batch.count;
    if (firstRow - rowsBefore >= LEAST_RUN) most = 1;
    most = min(most, batch.capacity);
    const next = addLines(grammar, batch, from, stop, end, directive, most);
    if (count > 0) fitTemplates(templates, count, batch, firstRow, end);
    else takeSteps(grammar, batch, firstRow);
    isDone = next == from || !grammar.isWebLog;
    from = next;
  }
  return from;
}

/** Like `scanDelimited`, for the fields of a `Grammar`. */
export function scanDivided(
  grammar: usize,
  batch: usize,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  return scanLines(
    changetype<Grammar>(grammar),
    0,
    0,
    -1,
    changetype<Batch>(batch),
    from,
    stop,
    end,
  );
}

/** Like `scanDivided`, for `count` templates. It stops before a line that starts with the byte `directive`. */
export function scanLogLines(
  templates: usize,
  count: u32,
  directive: i32,
  batch: usize,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  const grammar = changetype<Grammar>(changetype<Template>(templates).grammar);
  return scanLines(grammar, templates, count, directive, changetype<Batch>(batch), from, stop, end);
}
