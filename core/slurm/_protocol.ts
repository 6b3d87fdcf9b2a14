/**
 * What a tool and its task on a node say to each other, over the standard input and output of srun.
 * So no command, plan or credential stands in a command line or a file.
 *
 * The tool sends a `Handshake`. Once every node is ready it sends a `TaskSpec`, and later an answer to each
 * request. The end of that input tells the task to end, with all that it has started.
 */
import type { Place, StreamPlan } from "../catalog/mod.ts";
import type { Clause } from "../cli/mod.ts";
import { decode, encode, joinBytes, LINE_FEED } from "../memory/mod.ts";

/** The argument by which the tool becomes a node's task. */
export const NODE_FLAG = "--node";

export interface Handshake {
  readonly version: string;
  readonly name: string;
  readonly folder: string;
  /** A file that only a node which shares the folder can find. */
  readonly witness: string;
}

/** Where the servers of one node keep their records and logs, and the token of their pool. */
export interface ServerHome {
  readonly folder: string;
  readonly tokenFile: string;
}

/** With these variables, udbd sees the pool's servers on this node, and none of the user's own. */
export function environmentOf({ folder, tokenFile }: ServerHome): Record<string, string> {
  return { XDG_STATE_HOME: folder, AQ_UDB_TOKEN_FILE: tokenFile };
}

export interface ServeSpec {
  readonly type: "serve";
  readonly home: ServerHome;
  readonly address: string;
  /** The ports that the pool has had here. Free ones are added, up to `size`. */
  readonly ports: readonly number[];
  readonly size: number;
  readonly namedPorts: readonly number[];
  readonly options: readonly Clause[];
}

export interface ExecSpec {
  readonly type: "exec";
  readonly command: string;
  readonly place: Place;
  /** Set where the command is udbd's, for the pool's servers. */
  readonly home?: ServerHome;
}

export type TaskSpec = ServeSpec | ExecSpec | {
  readonly type: "stream";
  readonly plan: StreamPlan;
};

export type Report =
  | { readonly type: "ready" }
  | { readonly type: "output" }
  /** Asks whether the next file of the share may start. */
  | { readonly type: "request" }
  /** The output since the last such report is all that of a part which has succeeded. */
  | { readonly type: "confirmed"; readonly index: number; readonly tag: string }
  | { readonly type: "settled"; readonly index: number; readonly exitCode: number }
  | { readonly type: "serving"; readonly ports: number[]; readonly lines: string[] }
  | { readonly type: "ended"; readonly exitCode: number };

/** Tells a frame from what a site's prolog prints. */
const MARK = "aq-frame ";
const NOTHING = new Uint8Array(0);

/** A line of JSON, the content, and a line feed, since Slurm holds back an unfinished line. */
export function frame(message: unknown, content: Uint8Array = NOTHING): Uint8Array {
  const head = encode(`${MARK}${JSON.stringify([message, content.length])}\n`);
  return joinBytes([head, content, Uint8Array.of(LINE_FEED)]);
}

export interface Frame<Message> {
  readonly message: Message;
  readonly content: Uint8Array;
}

/** The whole frames of a stream. Other lines, and a frame that is cut short, are left out. */
export async function* framesOf<Message>(
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Frame<Message>, undefined> {
  let held: Uint8Array[] = [];
  let heldLength = 0;
  let head: [message: Message, length: number] | undefined;
  for await (const chunk of chunks) {
    held.push(chunk);
    heldLength += chunk.length;
    if (head === undefined ? !chunk.includes(LINE_FEED) : heldLength <= head[1]) continue;
    let rest: Uint8Array = joinBytes(held);
    for (;;) {
      const end = head?.[1] ?? rest.indexOf(LINE_FEED);
      if (end < 0 || end >= rest.length) break;
      const content = rest.subarray(0, end);
      rest = rest.subarray(end + 1);
      if (head !== undefined) yield { message: head[0], content };
      head = head === undefined ? headOf(decode(content)) : undefined;
    }
    held = [rest];
    heldLength = rest.length;
  }
}

function headOf<Head>(line: string): Head | undefined {
  return line.startsWith(MARK) ? JSON.parse(line.slice(MARK.length)) : undefined;
}
