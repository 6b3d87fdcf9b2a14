/** The rules of aq_pp that need nothing but expressions and names. */
import { parseCount } from "../cli/mod.ts";
import { assign, FALSE, statement, TRUE } from "../expr/mod.ts";
import { parseColumn } from "../values/mod.ts";
import { evalStep, filterStep, initialValue } from "./_expression_steps.ts";
import type { Rule } from "./_rule.ts";

export const BASIC_RULES: readonly Rule[] = [
  {
    syntax: "-eval Column Expr",
    help:
      "Store an expression in a column or variable. Type:Name makes a new column; - discards the value.",
    bind: ({ args }, { scope }) => evalStep(args, scope, (spec) => scope.target(spec)),
  },
  {
    syntax: "-filt Expr",
    help: "Keep only the rows for which the expression is true.",
    bind: ({ args }, { scope }) => filterStep(args, scope),
  },
  {
    syntax: "-var Type:Name Value",
    help: "Define a variable, which keeps its value from row to row.",
    bind({ args: [spec, source] }, { scope, setup }) {
      const column = parseColumn(spec);
      setup.push(assign(scope.addLasting(column), initialValue(column, source, scope)));
      return undefined;
    },
  },
  {
    syntax: "-alias Column Name",
    help: "Give a column a second name.",
    bind: ({ args: [name, alias] }, { scope }) => void scope.alias(name, alias),
  },
  {
    syntax: "-renam Column Name",
    help: "Rename a column.",
    bind: ({ args: [name, newName] }, { scope }) => void scope.rename(name, newName),
  },
  {
    syntax: "-seed Number",
    help: "Seed the sequence of $Random. Default: 1.",
    bind: ({ args }, { scope }) => void scope.generator.seed(parseCount(args[0], "-seed")),
  },
  { syntax: "-true", help: "A rule that always holds.", bind: () => ({ action: TRUE }) },
  {
    syntax: "-false",
    help: "A rule that never holds: outside a test, it drops the row.",
    bind: () => ({ action: FALSE, filters: true }),
  },
  { syntax: "-skip", help: "Drop the row.", bind: () => ({ action: FALSE, filters: true }) },
  {
    syntax: "-quit",
    help: "Drop the row and stop reading.",
    bind(_, { scope }) {
      scope.isOrdered = true;
      return { action: statement((code) => code.line("return { row, quits: true };")) };
    },
  },
  {
    syntax: "-quitafter",
    help: "Stop reading once this record is done with.",
    bind(_, { scope }) {
      scope.isOrdered = true;
      return { action: statement((code) => code.line("quitting = true;")) };
    },
  },
];
