/** A user's module as a step among aq_pp's rules. */
import { custom, type Node, statement } from "../expr/mod.ts";
import { Exit, RecordError, ToolError, warn } from "../messages/mod.ts";
import type { Step } from "../rules/chain.ts";
import type { Builder, LocalVariable } from "../rules/mod.ts";
import type { Hook, Pipeline, PipelineHooks } from "./api.ts";
import { columnLookup, type Found } from "./_column.ts";
import { emitLent, LentSlot } from "./_lent_variables.ts";
import { Module, Reach } from "./_module.ts";
import type { ModuleSource, ModuleSpec } from "./spec.ts";

class PipelineModule {
  /** Generated code reads it after each hook. */
  isStopped = false;
  private readonly loans = new Map<LocalVariable, LentSlot>();
  private readonly hooks: PipelineHooks;

  constructor(private readonly module: Module, private readonly builder: Builder) {
    this.hooks = module.start(this.context(), ["row", "rows", "end", "stateless"]);
  }

  step(): Step {
    const { builder: { scope, closing }, hooks: { row, rows, end, stateless } } = this;
    if (row && rows) throw this.flaw("it has both row and rows; keep one");
    if (stateless && end) throw this.flaw("a stateless module has no end hook; remove one of them");
    scope.isOrdered ||= !stateless;
    if (end !== undefined) {
      const lasting = [...this.loans].filter(([variable]) => scope.lasting.includes(variable));
      const finish = () => this.module.finish(end);
      closing.push(statement((code) => emitLent(code, lasting, `${code.constant(finish)}()`)));
    }
    if (rows === undefined) return { action: this.calling(row ?? (() => true)), filters: true };

    let made: Iterator<unknown>;
    const next = () => !made.next().done;
    const first = () => {
      made = rows();
      if (!(made instanceof Iterator)) throw new Error("rows must be a generator; write *rows()");
      return next();
    };
    return { action: this.calling(first), again: this.calling(next), filters: true };
  }

  private flaw(message: string): ToolError {
    return new ToolError(Exit.initialization, this.module.describe(message));
  }

  private calling(hook: Hook): Node {
    const { module } = this;
    const callHook = () => {
      try {
        return module.call(hook, Reach.row);
      } catch (error) {
        throw new RecordError(module.describe(error));
      }
    };
    return custom("boolean", (code) => {
      const value = emitLent(code, this.loans, `${code.constant(callHook)}()`);
      code.line(`quitting ||= ${code.constant(this)}.isStopped;`);
      return { value };
    });
  }

  private lend(variable: LocalVariable): Found {
    const slot = this.loans.getOrInsertComputed(variable, () => new LentSlot());
    const isLasting = this.builder.scope.lasting.includes(variable);
    return { column: variable, slot, reach: isLasting ? Reach.variables : Reach.row };
  }

  private context(): Pipeline {
    const { module, builder: { scope } } = this;
    const say = (message: string) => warn(`module ${module.spec.name}: ${message}`);
    const target = columnLookup(module, "addColumn", (spec) => this.lend(scope.target(spec)));
    return {
      column: columnLookup(module, "column", (name) => this.lend(scope.variable(name))),
      addColumn: (name, type) => target(`${type}:${name}`),
      log: say,
      warn: say,
      stop: () => {
        module.require(Reach.row, "stop()");
        if (this.hooks.stateless) throw new Error("a stateless module cannot stop the run");
        this.isStopped = true;
      },
    };
  }
}

/** Loads a module on this thread. The result calls its init, once the columns are known. */
export async function load(
  spec: ModuleSpec,
  source: ModuleSource,
): Promise<(builder: Builder) => Step> {
  const module = new Module(spec);
  await module.load(source);
  return (builder) => new PipelineModule(module, builder).step();
}
