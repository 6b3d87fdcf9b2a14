/** One run of a module: loading it, calling into it, and saying where it failed. */
import { Exit, suggestion, ToolError } from "../messages/mod.ts";
import type { Hook } from "./api.ts";
import type { ModuleSource, ModuleSpec } from "./spec.ts";

/** What is at hand while a module's code runs. Each level includes those before it. */
export const Reach = { nothing: 0, variables: 1, row: 2 } as const;
export type Reach = typeof Reach[keyof typeof Reach];

/** The name that the runtime's type stripper gives to any source. */
const STRIPPED_URL = "file:///stripTypeScriptTypes.ts";
// deno-lint-ignore no-control-regex
const COLOURS = /\x1b\[\d+m/g;

function refusePromise(result: unknown): unknown {
  if (!(result instanceof Promise)) return result;
  // A rejection that nobody awaits would end the process.
  result.catch(() => {});
  throw new Error("init and hooks cannot be async; use await at the top of the file");
}

function messageOf(error: unknown): string {
  const text = error instanceof Error
    ? error.message
    : typeof error === "string"
    ? error
    : Deno.inspect(error, { breakLength: Infinity });
  if (/relative URL with a cannot-be-a-base/.test(text)) {
    return 'a module is a single file; for types, write "import type"';
  }
  return text.split("\n", 1)[0].replace(/ at (blob|file):\S+$/, "");
}

export class Module {
  reach: Reach = Reach.nothing;
  private isStarting = false;
  private init?: unknown;
  private origin?: { readonly file: string; readonly url: string };

  constructor(readonly spec: ModuleSpec) {}

  /** Evaluates the source afresh, so that not even its top-level variables outlast the run. */
  async load({ file, text }: ModuleSource): Promise<void> {
    try {
      const script = /\.m?js$/.test(file) ? text : await this.withoutTypes(file, text);
      this.init = (await this.evaluate(file, script, "text/javascript")).default;
      if (typeof this.init !== "function") {
        throw new Error('it has no init function; write "export default function init(aq) {...}"');
      }
    } catch (error) {
      throw new ToolError(Exit.initialization, this.describe(error));
    }
  }

  /** Calls init, and checks that it returns no hooks but `names`. A built-in module brings its own. */
  start<Hooks extends object>(
    context: object,
    names: readonly (keyof Hooks & string)[],
    init = this.init as (context: object, ...args: unknown[]) => unknown,
  ): Hooks {
    this.isStarting = true;
    try {
      const hooks = refusePromise(init(context, ...this.spec.args)) as Record<string, unknown>;
      if (typeof hooks !== "object" || hooks === null) {
        throw new Error("init must return its hooks, as in return { row() {...} }");
      }
      for (const [name, hook] of Object.entries(hooks)) {
        if (typeof hook === "function" && !names.some((known) => known === name)) {
          throw new Error(`there is no hook "${name}" here${suggestion(name, names)}`);
        }
      }
      const bound = (hook: unknown) => typeof hook === "function" ? hook.bind(hooks) : hook;
      return Object.fromEntries(names.map((name) => [name, bound(hooks[name])])) as Hooks;
    } catch (error) {
      throw new ToolError(Exit.initialization, this.describe(error));
    } finally {
      this.isStarting = false;
    }
  }

  /** Calls a hook, and returns whether it lets its subject through. Pass a failure to `describe`. */
  call(hook: Hook, reach: Reach): boolean {
    this.reach = reach;
    try {
      return refusePromise(hook()) !== false;
    } finally {
      this.reach = Reach.nothing;
    }
  }

  /** Calls the `end` hook, if there is one. */
  finish(end: Hook | undefined): void {
    try {
      if (end !== undefined) this.call(end, Reach.variables);
    } catch (error) {
      throw new ToolError(Exit.inputProcessing, this.describe(error));
    }
  }

  requireInit(method: string): void {
    if (!this.isStarting) throw new Error(`${method}() is for init; keep its result for the hooks`);
  }

  require(reach: Reach, subject: string): void {
    if (this.reach >= reach) return;
    throw new Error(
      this.reach === Reach.nothing
        ? `${subject} can be used only in a hook`
        : `${subject} needs a key or row, and none is at hand in this hook`,
    );
  }

  /** One line with the module's name, the place in its source, and the cause. */
  describe(error: unknown): string {
    const { spec: { name }, origin } = this;
    if (origin === undefined) return `module ${name}: ${messageOf(error)}`;
    const trace = error instanceof Error ? String(error.stack).replace(COLOURS, "") : "";
    const line = trace.split(`${origin.url}:`)[1]?.match(/^\d+/)?.[0];
    const place = line === undefined ? origin.file : `${origin.file} line ${line}`;
    return `module ${name} (${place}): ${messageOf(error)}`;
  }

  private async evaluate(file: string, text: string, type: string): Promise<{ default?: unknown }> {
    const url = URL.createObjectURL(new Blob([text], { type }));
    this.origin = { file, url };
    try {
      return await import(url);
    } finally {
      URL.revokeObjectURL(url);
    }
  }

  /** Types become spaces, so every line keeps its number. */
  private async withoutTypes(file: string, text: string): Promise<string> {
    const { stripTypeScriptTypes } = await import("node:module");
    try {
      this.origin = { file, url: STRIPPED_URL };
      return stripTypeScriptTypes(text);
    } catch (error) {
      // The stripper does not say where a syntax error is. The runtime's loader does.
      if (!String(error).includes(STRIPPED_URL)) await this.evaluate(file, text, "text/typescript");
      throw error;
    }
  }
}
