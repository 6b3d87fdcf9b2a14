/** A stored file as the parts that a command is run on: itself, or the members of an archive. */
import {
  checkDepth,
  decompressed,
  isTarHeader,
  mayBecomeTarHeader,
  peek,
  recognize,
  recognizeWorkbook,
  type Source,
  withSheetAsText,
} from "../io/mod.ts";
import {
  causeOf,
  Exit,
  suggestion,
  ToolError,
  usageError,
  warn,
  warnOnce,
} from "../messages/mod.ts";
import { type Member, tarMembers, zipMembers } from "./_archive.ts";
import type { Reading } from "./_catalog.ts";
import type { Datastore, StoredFile } from "./_datastore.ts";
import { tailMatcher } from "./_glob.ts";
import type { Prefetched } from "./_read_ahead.ts";

export interface Part {
  /** The file's path. For a member, the archive's path, a `/` and the member's name. */
  readonly path: string;
  /** Its decompressed bytes, until the next part is asked for. */
  readonly source: Source;
}

const SHEETS_FOLDER = "xl/worksheets/";
const TAR_NAME = /\.(tar(\.\w+)?|tgz|tbz2?|txz|tzst)$/i;

/** Each way to name a compression, with the name by which it is recognised. */
const COMPRESSION_NAMES: Record<string, string> = {
  ...{ gzip: "gzip", gz: "gzip", tgz: "gzip", bzip2: "bzip2", bz2: "bzip2", tbz2: "bzip2" },
  ...{ xz: "xz", zstd: "zstd", zst: "zstd", lz4: "lz4", zip: "zip", tar: "tar", none: "none" },
};

export function parseCompression(text: string): string {
  const name = text.toLowerCase().replace(/^\.?(tar\.)?/, "");
  if (Object.hasOwn(COMPRESSION_NAMES, name)) return COMPRESSION_NAMES[name];
  throw usageError(`no compression "${text}"${suggestion(name, Object.keys(COMPRESSION_NAMES))}`);
}

/** Words the failure to read a file or a part, for a message that starts with its path. */
export function partFailure(error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  return new ToolError(Exit.inputRead, `cannot read it: ${causeOf(error)}`);
}

/** What a file holds: members if it is an archive, or else the bytes of `source`. */
export interface Opened extends Disposable {
  /** The outermost of its compression and `tar`, or `none`. */
  readonly packing: string;
  readonly source: Source;
  readonly members?: Member[] | AsyncIterable<Member>;
  readonly isWorkbook?: boolean;
}

type Content = Pick<Opened, "source" | "members" | "isWorkbook">;

/** Takes a decompressed file or member, and finds its members if it is a tar. */
async function openContent(
  content: Source,
  reopen: () => Promise<Source>,
): Promise<Content> {
  const { head, source } = await peek(
    content,
    (head) => !mayBecomeTarHeader(head),
  );
  if (!isTarHeader(head)) return await recognizeWorkbook(source);
  return { source, members: tarMembers(source, async () => decompressed(await reopen())) };
}

export async function openFile(
  store: Datastore,
  file: StoredFile,
  ahead?: Prefetched,
): Promise<Opened> {
  const raw = await store.open(file.path);
  const closing = { [Symbol.dispose]: () => raw.close() };
  try {
    const { compression, isWorkbook, source: stored } = await recognize(raw);
    if (compression?.name === "zip" || isWorkbook) {
      // The size in a cached list may be that of an earlier file, and a zip is read from its end.
      const members = await zipMembers(store, { ...file, size: raw.file?.size ?? file.size });
      const hasSheets = isWorkbook && members.some(({ name }) => name.startsWith(SHEETS_FOLDER));
      return { ...closing, packing: "zip", source: stored, members, isWorkbook: hasSheets };
    }
    const unpacked = (compression && ahead?.contentOf(raw)) ?? await decompressed(stored);
    const content = await openContent(unpacked, () => store.open(file.path));
    const packing = compression?.name ?? (content.members === undefined ? "none" : "tar");
    return { ...closing, packing, ...content };
  } catch (error) {
    raw.close();
    throw error;
  }
}

/** A member's name must not lead out of its archive when a command builds a path from it. */
function memberPath(archive: string, name: string): string {
  return [archive, ...name.split("/").filter((step) => !/^\.{0,2}$/.test(step))].join("/");
}

/** A member that cannot be opened fails as a part, so that those after it are still read. */
async function openMember(
  { open, reopen }: Member,
  cleanup: DisposableStack,
): Promise<Content> {
  try {
    const stored = cleanup.adopt(await open(), (source) => source.close());
    return await openContent(await decompressed(stored), reopen);
  } catch (error) {
    return { source: { read: () => Promise.reject(error), close() {} } };
  }
}

/** The part that is a file's bytes, or the first sheet of a workbook as CSV. */
async function* wholePart(path: string, { source, isWorkbook }: Content): AsyncGenerator<Part> {
  if (!isWorkbook) return yield { path, source };
  const borrowed = { read: source.read.bind(source), file: source.file, close() {} };
  const remedy = "--compression none passes on the workbook, for sheet= to choose one";
  const sheet = (await withSheetAsText(borrowed, { name: path, remedy })).source;
  try {
    yield { path, source: sheet };
  } finally {
    sheet.close();
  }
}

interface Walk {
  readonly depth: number;
  isWanted(name: string): boolean;
  pathOf(name: string): string;
}

/** The wanted members, with each tar among them replaced by its own. */
async function* memberParts(
  members: NonNullable<Opened["members"]>,
  { depth, isWanted, pathOf }: Walk,
): AsyncGenerator<Part> {
  checkDepth(depth);
  for await (const member of members) {
    const { name } = member;
    const isTaken = isWanted(name);
    if (!isTaken && !TAR_NAME.test(name)) continue;
    const path = pathOf(name);
    if (member.isSymbolicLink) {
      if (isTaken) warnOnce(`warning: ${path} is left out: it is a symbolic link`);
      continue;
    }
    using cleanup = new DisposableStack();
    const content = await openMember(member, cleanup);
    if (content.members !== undefined) {
      yield* memberParts(content.members, {
        depth: depth + 1,
        isWanted: (inner) => isTaken || isWanted(`${name}/${inner}`),
        pathOf: (inner) => memberPath(path, inner),
      });
    } else if (isTaken) yield* wholePart(path, content);
  }
}

/** The generator closes each source, whether or not it has been read to its end. */
export async function* partsOf(
  store: Datastore,
  file: StoredFile,
  { archive, compression }: Reading,
  ahead?: Prefetched,
): AsyncGenerator<Part> {
  using cleanup = new DisposableStack();
  if (compression === "none") {
    const source = cleanup.adopt(await store.open(file.path), (source) => source.close());
    return yield { path: file.path, source };
  }
  const opened = cleanup.use(await openFile(store, file, ahead));
  const { packing, members, isWorkbook } = opened;
  if (compression !== undefined && packing !== compression && !(compression === "tar" && members)) {
    throw new Error(`it does not hold ${compression} data; leave out --compression`);
  }
  if (members === undefined || (isWorkbook && archive === undefined)) {
    return yield* wholePart(file.path, opened);
  }
  const isWanted = tailMatcher(archive ?? "*");
  // A zip of one file is that file compressed, and so keeps its own name.
  const isLone = archive === undefined && Array.isArray(members) && members.length === 1;
  const pathOf = (name: string) => isLone ? file.path : memberPath(file.path, name);
  let count = 0;
  for await (const part of memberParts(members, { depth: 0, isWanted, pathOf })) {
    count++;
    yield part;
  }
  if (count === 0) warn(`${file.path}: warning: no member matches ${archive ?? "*"}`);
}
