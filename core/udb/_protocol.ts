/**
 * The messages between a client and a server.
 *
 * The server opens with `hello`, the client answers with `proof`, and the server with `welcome`. The
 * client then sends requests, one at a time. Each ends with `done` or `failed`, and until then the
 * server sends `busy` whenever it has had nothing else to say for a while.
 */
import type { KeyPlan } from "../aggregates/mod.ts";
import type { Clause } from "../cli/mod.ts";
import type { OutputColumn } from "../formats/mod.ts";
import type { SortOptions } from "../keys/mod.ts";
import type { ModuleSource } from "../modules/spec.ts";
import type { Column, ColumnType } from "../values/mod.ts";
import type { Segments } from "./_key_hash.ts";
import type { QuestionPlan } from "./_questions.ts";
import type { Stamps } from "./_snapshot_steps.ts";

export const PROTOCOL_VERSION = 1;

export type Greeting =
  | { type: "hello"; version: number; challenge: string }
  | { type: "proof"; version: number; challenge: string; proof: string }
  /** Without `answers`, the server is of a release that has no `describe`, `question` or `once=`. */
  | { type: "welcome"; proof: string; answers?: boolean };

/** A server's place in its pool, which decides the keys that it holds. */
export interface Placement {
  readonly index: number;
  readonly weights: readonly number[];
}

/** The database that a request is about, as the client knows it. */
export interface Subject {
  readonly database: string;
  readonly specText: string;
  /** Whether the spec has `@Durable`. */
  readonly isDurable?: boolean;
  readonly placement: Placement;
  /** How the client came to this pool, which helps to tell whose a snapshot is. */
  readonly origin?: { readonly specPath?: string; readonly ports: readonly number[] };
}

export interface ScanPlan {
  readonly table: string;
  readonly exports: boolean;
  /** `-seed`, `-var`, the `-pp` groups, and the rules for the table itself. */
  readonly rules: readonly Clause[];
  /** The arguments of `-c`. */
  readonly selection: readonly string[];
  readonly sort?: SortOptions & { readonly columns: readonly string[] };
  readonly segments?: Segments;
  readonly top?: number;
  readonly mostKeys?: number;
  readonly mostRows?: number;
  readonly mostRowsPerKey?: number;
}

/** What a client must know of a scan, once its plan has been checked against the spec. */
export interface ScanDescription {
  readonly output: readonly OutputColumn[];
  /** The columns of an exported row: the output's, and then any others that it is sorted by. */
  readonly types: readonly ColumnType[];
  /** The places among those of the columns to sort by. */
  readonly sortColumns: readonly number[];
  /** For each of those columns, its place in Var, or -1. */
  readonly varColumns: readonly number[];
  /** Where a question's result is groups: what a client needs to merge those of several servers. */
  readonly grouping?: { readonly plan: KeyPlan; readonly columns: readonly Column[] };
}

export interface ImportPlan {
  readonly table: string;
  /** Whether to take only the rows of keys that were there before the import, or only the others. */
  readonly only?: "old" | "new";
  /** That of `once=`. The import then counts only if `end` arrives, and only once for the table. */
  readonly tag?: string;
}

export const LONGEST_TAG = 4096;

/** A table's name in lower case, and the tags that it has taken. */
export type TableTags = [table: string, tags: string[]];

export interface RecoveryReport {
  readonly text: string;
  readonly hasFailed?: boolean;
}

export interface ModulePlan {
  /** `Name(Arg, ...)` as the user wrote it. */
  readonly spec: string;
  readonly source?: ModuleSource;
  /** The table of the operation that it is for, and that operation's option. */
  readonly table: string;
  readonly operation: string;
}

export interface OrderPlan extends SortOptions {
  readonly table: string;
  readonly columns: readonly string[];
}

export type DatabaseRequest =
  /** Checks the subject against what the server holds, and changes nothing. */
  | { type: "check"; exceptVar?: boolean }
  | { type: "create" }
  | { type: "alter" }
  | { type: "drop" }
  | { type: "clear"; table: string }
  | { type: "info" }
  /** The steps of a save or a load follow, and then `end`. */
  | { type: "snapshot"; loads?: boolean }
  | { type: "order"; plan: OrderPlan }
  /** Loads a module for the next scan or import on this connection. */
  | { type: "module"; plan: ModulePlan }
  /** Checks a plan for a client with this value of TZ. The database need not exist. */
  | { type: "describe"; plan: ScanPlan | QuestionPlan; timeZone?: string }
  /** An export is answered with frames of rows before its `done`. */
  | { type: "scan"; plan: ScanPlan }
  /** It is answered like an export. One server of several sends its groups' state, as strings. */
  | { type: "question"; plan: QuestionPlan }
  /** Frames of rows follow, and then `end`. */
  | { type: "import"; plan: ImportPlan };

export type Request = (DatabaseRequest & { subject: Subject }) | { type: "status" } | {
  type: "end";
};

/** What the `done` of each request holds. */
export interface Results {
  check: { exists: boolean; keys: number };
  create: object;
  alter: object;
  drop: object;
  clear: object;
  /** The rows of each table and vector, by its name in lower case. */
  info: { keys: number; rows: [string, number][]; tags?: TableTags[] };
  snapshot: Stamps;
  order: object;
  /** The columns of the rows that the module writes under `-scn`, if it does. */
  module: { columns?: readonly Column[] };
  /** There is none if the plan draws an error or a warning, which the client then finds itself. */
  describe: { description?: ScanDescription };
  scan: { keys: number; rows: number };
  question: object;
  import: { applied: number };
  status: {
    pid: number;
    resident: number;
    limit?: number;
    databases: { name: string; keys: number; memory: number }[];
    crashedPid?: number;
    recoveries?: [database: string, RecoveryReport][];
  };
}

export type Reply =
  | { type: "busy" }
  /** The rows of an import that have been stored so far. */
  | { type: "progress"; applied: number }
  /** With `once`, it is shown for only the first server of the pool that sends it. */
  | { type: "warning"; message: string; once?: boolean }
  | { type: "done"; result: object }
  | { type: "failed"; exitCode: number; message: string };

/** How long a server may be silent, or a handshake take, in milliseconds. */
export function timeoutMs(): number {
  return (Number(Deno.env.get("AQ_UDB_TIMEOUT")) || 30) * 1000;
}
