/** The rules `-o` and `-ovar`. */
import { type Entry, named } from "../cli/mod.ts";
import { call, carried, type Node, read, sequence, statement } from "../expr/mod.ts";
import {
  createWriter,
  isFinished,
  type OutputPlan,
  planDestination,
  selectColumns,
  sharingError,
} from "../formats/writing.ts";
import { destinationOf } from "../io/mod.ts";
import { OutputBuffer } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import { RowCollector, type Rows, sameName } from "../values/mod.ts";
import type { Step } from "./chain.ts";
import type { LocalVariable } from "./_local_variable.ts";
import { type Builder, type Channel, emitCollect, type Rule, type RuleClause } from "./_rule.ts";
import { SwitchingChannel, SwitchingOutput } from "./_switching_output.ts";

export const FILE_VARIABLE: Entry = {
  syntax: "fvar",
  help: "File is a string variable, whose value names the file for each row.",
};

/** How many outputs write to each channel. */
const writerCounts = new WeakMap<Channel, number>();

/** The channels that carry nothing but one output with a last step, such as a table. */
const finishedPlans = new WeakMap<Channel, OutputPlan>();

function channelFor(plan: OutputPlan, { channels }: Builder, isPerRow: boolean): Channel {
  const destination = destinationOf(plan.path);
  const others = channels.filter((channel) => channel.destination === destination);
  const [finished] = isFinished(plan)
    ? [plan]
    : others.flatMap((other) => finishedPlans.get(other) ?? []);
  if (finished && isPerRow && others.some((other) => writerCounts.has(other))) {
    throw sharingError(finished);
  }
  let channel = finished ? undefined : others[0];
  if (channel === undefined) {
    channel = {
      destination,
      path: plan.path,
      buffer: new OutputBuffer(),
      open: (sinks) => sinks.open(plan),
    };
    channels.push(channel);
    if (isFinished(plan)) finishedPlans.set(channel, plan);
  }
  return channel;
}

/** The variable that names the file of an output with `fvar`. */
function fileVariable(name: string, { scope }: Builder): Node {
  const variable = scope.find(name);
  if (variable?.type !== "S" || !scope.lasting.includes(variable)) {
    throw usageError(`fvar needs a string variable; define one before it, as in -var s:out a.csv`);
  }
  scope.isOrdered = true;
  return read(variable);
}

/** Binds an output of the columns that its `-c` picks. `all` is what `*` stands for. */
function bindOutput(
  clause: RuleClause,
  builder: Builder,
  all: readonly LocalVariable[],
  find: (name: string) => LocalVariable,
): { channel: Channel; begin: Node; write: Node; output?: Step["output"] } {
  const words = named(clause.details ?? [], "-c").flatMap(({ args }) => args);
  const columns = selectColumns(words, {
    find,
    expand: (word) => word === "*" ? all : undefined,
    labelOf: (source, name) => sameName(source.name, name) ? source.name : name,
  });
  const attributes = clause.attributes.filter((text) => !sameName(text, FILE_VARIABLE.syntax));
  const plan = { ...planDestination(clause.args[0], attributes), columns };
  const writer = createWriter(plan);
  const switches = attributes.length < clause.attributes.length;
  const channel = switches
    ? SwitchingChannel.among(builder.channels)
    : channelFor(plan, builder, clause.name === "-o");
  const switching = channel instanceof SwitchingChannel
    ? new SwitchingOutput(plan, writer, channel, () => collector.flush())
    : undefined;
  const take = (rows: Rows) => {
    if (clause.name === "-o") builder.counts.out += rows.count;
    if (switching !== undefined) switching.write(rows);
    else writer.write(rows, channel.buffer);
  };
  const collector: RowCollector = new RowCollector(columns.length, take);
  const values = columns.map(({ source }) => carried(source));
  builder.collectors.push(collector);
  const write = statement((code) => {
    emitCollect(
      code,
      collector,
      columns.map(({ type }) => type),
      values,
    );
    // Outputs that share a destination take turns row by row.
    if (writerCounts.get(channel)! > 1 || clause.name === "-ovar") {
      code.line(`${code.constant(collector)}.flush();`);
    }
  });
  if (switching === undefined) {
    const begin = call("boolean", () => writer.begin(channel.buffer));
    return { channel, begin, write, output: { values, take } };
  }
  const path = fileVariable(plan.path, builder);
  builder.setup.push(call("boolean", switching.noteFirstValue, path));
  return {
    channel,
    begin: call("boolean", switching.begin, path),
    write: sequence(call("boolean", switching.follow, path), write),
  };
}

export const OUTPUT_RULES: readonly Rule[] = [
  {
    syntax: "-o[,Attributes] File",
    help:
      "Write each row that reaches this point. Default: -, standard output, after the last rule.",
    details: ["-c"],
    isOutput: true,
    bind(clause, builder) {
      const { scope } = builder;
      const { channel, begin, write, output } = bindOutput(
        clause,
        builder,
        scope.columns,
        (name) => scope.variable(name),
      );
      writerCounts.set(channel, (writerCounts.get(channel) ?? 0) + 1);
      builder.opening.push(begin);
      return { action: write, output };
    },
  },
  {
    syntax: "-ovar[,Attributes] File",
    help: "Write one row with the last values of the variables.",
    details: ["-c"],
    isOutput: true,
    bind(clause, builder) {
      const { scope } = builder;
      if (scope.lasting.length === 0) {
        throw usageError("there is no variable; define one before it with -var");
      }
      const find = (name: string) => {
        if (scope.lasting.includes(scope.variable(name))) return scope.variable(name);
        throw usageError(`"${name}" is a column; -ovar writes only the variables of -var`);
      };
      const { begin, write } = bindOutput(clause, builder, scope.lasting, find);
      builder.closing.push(begin, write);
      return undefined;
    },
  },
];
