/** The list of tools, for the tools that read it. table.ts fills it before it loads any of them. */
import type { Command } from "../core/cli/mod.ts";

export const SUMMARY = "fast tools for logs and delimited text";

export interface Tool {
  readonly name: string;
  readonly summary: string;
  /** Whether threads share the reading of its `-f` files. */
  readonly sharesFiles?: boolean;
  load(): Promise<{ command: Command }>;
}

/** The tools, each of which `aq install` gives a link of its own. */
export const TOOLS: Tool[] = [];
/** What runs only as `aq NAME`. */
export const SUBCOMMANDS: Tool[] = [];
/** What may follow `aq`: every name, and each `aq_` name without that prefix. */
export const BY_WORD = new Map<string, Tool>();
