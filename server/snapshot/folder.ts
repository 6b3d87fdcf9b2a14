/** The snapshot files in a work folder for one place in one database's pool, whoever saved them. */
import { Exit, ToolError } from "../../core/messages/mod.ts";
import { labelOf, type Subject } from "../../core/udb/mod.ts";
import { type Header, readHeader } from "./layout.ts";
import { claimTo, type Home, isRival } from "./ownership.ts";
import { SectionReader } from "./sections.ts";

const SNAPSHOT_NAME = /^(.*)\.\d+of(\d+)(\.\d+)?\.snapshot$/;
const DRAFT_NAME = /\.\d+of\d+(\.\d+)?\.[0-9a-f]{16}\.draft$/;
/** What follows the plain stem: a port where that stem was taken, and the kind of file. */
const ENDING = /^(\.\d+)?\.(snapshot|pending|[\w-]+\.kept)$/;

export interface Found {
  readonly path: string;
  /** The path that it shares with the other files of the same server. */
  readonly stem: string;
  readonly kind: "snapshot" | "pending" | "kept";
  /** A file that cannot be read has none. */
  readonly header?: Header;
}

export function namesIn(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch {
    return [];
  }
}

/** Removes the drafts of servers that died. A live one, which may share the folder, keeps its own locked. */
export async function removeDeadDrafts(folder: string): Promise<void> {
  for (const name of namesIn(folder).filter((name) => DRAFT_NAME.test(name))) {
    try {
      using draft = await Deno.open(`${folder}/${name}`, { write: true });
      if (await draft.tryLock(true)) await Deno.remove(`${folder}/${name}`);
    } catch {
      // It has gone already, or it is another user's.
    }
  }
}

export async function headerOf(path: string): Promise<Header | undefined> {
  try {
    using file = await Deno.open(path);
    return await readHeader(await SectionReader.begin(file));
  } catch {
    // A load will tell what is wrong with it, and a save sets it aside.
    return undefined;
  }
}

export function plainName({ database, placement: { index, weights } }: Subject): string {
  return `${database}.${index + 1}of${weights.length}`;
}

function newestFirst(first: Found, second: Found): number {
  return (second.header?.stamp ?? "") < (first.header?.stamp ?? "") ? -1 : 1;
}

export class SnapshotFolder {
  constructor(
    readonly path: string,
    private readonly subject: Subject,
    private readonly home: Home,
  ) {}

  /** The newest come first. */
  async list(): Promise<Found[]> {
    const plain = plainName(this.subject);
    const found: Found[] = [];
    for (const name of namesIn(this.path).filter((name) => name.startsWith(plain))) {
      const [, port = "", ending] = name.slice(plain.length).match(ENDING) ?? [];
      if (ending === undefined) continue;
      const path = `${this.path}/${name}`;
      const kind = ending.split(".").at(-1) as Found["kind"];
      found.push({
        path,
        stem: `${this.path}/${plain}${port}`,
        kind,
        header: await headerOf(path),
      });
    }
    return found.sort(newestFirst);
  }

  /**
   * The stem of this server's own files. One that has none takes over those of a server that has
   * stopped, if `adopts` says so of their stamp. The first server to save gets the stem without a port.
   */
  async ownStem(adopts: (stamp: string) => boolean = () => false): Promise<string> {
    const { home, subject } = this;
    const current = (await this.list()).filter(({ kind }) => kind !== "kept");
    const plain = `${this.path}/${plainName(subject)}`;
    const withPort = `${plain}.${home.port}`;
    const claim = ({ header, stem }: Found) =>
      header || stem === plain || stem === withPort ? claimTo(header?.savedBy, home, subject) : 0;
    const [best] = current.toSorted((first, second) => claim(second) - claim(first));
    if (best !== undefined && claim(best) > 0) return best.stem;
    const adopted = current.find(({ header }) =>
      header && adopts(header.stamp) && !isRival(header.savedBy, home, subject)
    );
    return adopted?.stem ?? (current.some(({ stem }) => stem === plain) ? withPort : plain);
  }

  /** The snapshot with this label, be it the current one or one that was set aside. */
  async labelled(label: string): Promise<Found> {
    const found = (await this.list()).filter(({ kind }) => kind !== "pending");
    const labels = found.map(({ header }) => header && labelOf(header.stamp));
    if (labels.includes(label)) return found[labels.indexOf(label)];
    const known = labels.filter((other) => other !== undefined).join(", ") || "none";
    throw new ToolError(
      Exit.inputOpen,
      `there is no snapshot ${label} of ${this.subject.database} in ${this.path}; it has ${known}`,
    );
  }

  /** The error for a server that has no snapshot at `path`, nor any other to load. */
  async absence(path: string): Promise<ToolError> {
    return new ToolError(Exit.inputOpen, `there is no snapshot ${path}; ${await this.remedy()}`);
  }

  private async remedy(): Promise<string> {
    const { database, placement: { weights } } = this.subject;
    const { header } =
      (await this.list()).find(({ kind, header }) => kind !== "pending" && header) ??
        {};
    if (header !== undefined) {
      const owner = header.savedBy ? `the server on port ${header.savedBy.port}` : "another server";
      return `the folder has one that ${owner} saved, which ` +
        `"aq_udb -load,from=${labelOf(header.stamp)} ${database}" loads`;
    }
    const [, , poolSize] = namesIn(this.path)
      .map((name) => name.match(SNAPSHOT_NAME))
      .find((match) => match?.[1] === database) ?? [];
    if (poolSize === undefined) {
      return `"aq_udb -save ${database}" makes one; is this the same work folder as then?`;
    }
    return Number(poolSize) === weights.length
      ? "the folder has another server's share, so list the servers in their old order, " +
        "or put the file back"
      : `${database} was saved by a pool of ${poolSize}, so list as many servers`;
  }
}
