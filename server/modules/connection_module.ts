/**
 * The module of one connection. A client has every server of the pool load it first, so that one
 * which fails to leaves them all unchanged. The scan or import that comes next then takes it.
 */
import { Module } from "../../core/modules/mod.ts";
import { installedSource, type ModuleSource, parseModuleSpec } from "../../core/modules/spec.ts";
import {
  findTable,
  isLoopback,
  type ModulePlan,
  type Results,
  type Subject,
} from "../../core/udb/mod.ts";
import { refusal, schemaOf } from "../catalog.ts";
import type { Outbox } from "../outbox.ts";
import { ImportModule } from "./import_module.ts";
import { roi } from "./roi.ts";
import { ScanModule } from "./scan_module.ts";
import { type Logger, View } from "./view.ts";

export interface ModuleHost {
  readonly folder: string;
  /** Whether clients on other machines may send a module's source. */
  readonly allowsModules?: boolean;
  log(level: "info", message: string): void;
}

export class ConnectionModule {
  private loaded?: ScanModule | ImportModule;

  /** `peer` is the client's IP address. */
  constructor(
    private readonly host: ModuleHost,
    private readonly peer: string,
    private readonly outbox: Outbox,
  ) {}

  async load(subject: Subject, plan: ModulePlan): Promise<Results["module"]> {
    const module = new Module(parseModuleSpec(plan.spec));
    const { name } = module.spec;
    const schema = schemaOf(subject);
    const view = new View(module, schema, findTable(schema, plan.table));
    const source = await this.sourceOf(name, plan);
    if (source !== undefined) await module.load(source);
    const logger: Logger = {
      log: (message) => this.host.log("info", `module ${name}: ${message}`),
      warn: (message) =>
        this.outbox.say({ type: "warning", message: `module ${name}: ${message}` }),
    };
    if (plan.operation === "-imp") {
      this.loaded = new ImportModule(view, logger);
      return {};
    }
    const builtIn = source === undefined ? () => roi(view) : undefined;
    this.loaded = new ScanModule(view, logger, plan.operation === "-scn", builtIn);
    return { columns: this.loaded.columns };
  }

  takeForScan(): ScanModule | undefined {
    const module = this.take();
    if (module instanceof ImportModule) throw refusal("the module was loaded for an import");
    return module;
  }

  takeForImport(): ImportModule | undefined {
    const module = this.take();
    if (module instanceof ScanModule) throw refusal("the module was loaded for a scan");
    return module;
  }

  private take(): ScanModule | ImportModule | undefined {
    const { loaded } = this;
    this.loaded = undefined;
    return loaded;
  }

  /** Gives none for the built-in module. */
  private async sourceOf(name: string, plan: ModulePlan): Promise<ModuleSource | undefined> {
    const { folder, allowsModules } = this.host;
    if (plan.source !== undefined) {
      if (allowsModules || isLoopback(this.peer)) return plan.source;
      throw refusal(
        `it runs no module source from other machines; put ${plan.source.file} in its mod folder, ` +
          "or start it with -allow_mod",
      );
    }
    const source = await installedSource(folder, name);
    if (source !== undefined) return source;
    if (name !== "roi") {
      throw refusal(
        `it has no module "${name}"; put ${name}.ts in ${folder}/mod, or name its file after the module`,
      );
    }
    if (plan.operation === "-imp") throw refusal("roi is a module for aq_udb, not for an import");
    return undefined;
  }
}
