/** The inputs and outputs that are named by a prefix, such as `fifo@`. */
import { within } from "../messages/mod.ts";
import { makePipe, readPipe, writePipe } from "./_pipe.ts";
import { S3_PREFIX } from "./s3/_address.ts";
import { earlySink, type Sink, sinkOf } from "./_sink_kinds.ts";
import { accept, connect, parseAddress } from "./_socket.ts";
import { type Source, sourceOf } from "./_source.ts";

/** Each function takes the text after the prefix. */
interface Scheme {
  readonly prefix: string;
  /** Refuses text of the wrong form. It touches nothing. */
  validate?(target: string): unknown;
  /** Makes what the peer needs in order to open its end, such as a named pipe. It never waits. */
  prepare?(target: string): void;
  read(target: string): Promise<Source>;
  /** Absent where the output must be committed, so that its owner opens it. */
  write?(target: string, append: boolean): Sink | Promise<Sink>;
}

const SCHEMES: readonly Scheme[] = [
  {
    prefix: "fifo@",
    prepare: makePipe,
    read: readPipe,
    write: (path) => earlySink(writePipe(path)),
  },
  {
    prefix: "connect@",
    validate: parseAddress,
    read: (address) => connect(parseAddress(address)).then(sourceOf),
    write: (address) => connect(parseAddress(address)).then(sinkOf),
  },
  {
    prefix: "listen@",
    validate: parseAddress,
    read: (address) => accept(parseAddress(address)).then(sourceOf),
    write: (address) => earlySink(accept(parseAddress(address)).then(sinkOf)),
  },
  {
    prefix: S3_PREFIX,
    read: async (name) => (await import("./s3/download.ts")).Download.open(S3_PREFIX + name),
  },
];

/** A name for the file `path` that cannot be taken for a stream. */
export function asFileName(path: string): string {
  return SCHEMES.some(({ prefix }) => path.startsWith(prefix)) ? `./${path}` : path;
}

/** The scheme that `path` names, if any, and the text after its prefix. */
export function findScheme(path: string): { scheme: Scheme; target: string } | undefined {
  const scheme = SCHEMES.find(({ prefix }) => path.startsWith(prefix));
  if (scheme === undefined) return undefined;
  const target = path.slice(scheme.prefix.length);
  within(path, () => scheme.validate?.(target));
  return { scheme, target };
}
