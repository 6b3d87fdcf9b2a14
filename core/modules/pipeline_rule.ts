/** aq_pp's rule `-pmod`. The code that runs modules is loaded only if it is used. */
import { usageError } from "../messages/mod.ts";
import type { Step } from "../rules/chain.ts";
import type { Builder, Rule } from "../rules/mod.ts";
import { installedSource, type ModuleSource, parseModuleSpec, readSource } from "./spec.ts";

const UNWRAP = "unwrap_strv";

/** Absent for the built-in module. */
type Source = ModuleSource | undefined;

export const PIPELINE_RULE: Rule<Source, (builder: Builder) => Step> = {
  syntax: "-pmod ModSpec [ModSrc]",
  help:
    `Run a module on each row: ${UNWRAP}, the file ModSrc, or mod/Name.ts. ModSpec is Name or Name(Arg, ...).`,
  reads: ({ args }) => args.slice(1),
  async load({ args: [spec, path] }) {
    const { name } = parseModuleSpec(spec);
    if (path !== undefined) return readSource(path);
    if (name === UNWRAP) return undefined;
    const source = await installedSource(".", name);
    if (source !== undefined) return source;
    throw usageError(
      `no module "${name}"; only ${UNWRAP} is built in. Name its file, or put it in mod/${name}.ts`,
    );
  },
  async prepare({ args }, source) {
    const spec = parseModuleSpec(args[0]);
    if (source !== undefined) return await (await import("./_pipeline.ts")).load(spec, source);
    const { unwrapStep } = await import("./_unwrap_strv.ts");
    return ({ scope }) => unwrapStep(spec.args, scope);
  },
  bind: (_, builder, bindModule) => bindModule(builder),
};
