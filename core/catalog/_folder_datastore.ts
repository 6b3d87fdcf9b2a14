/** The files of this machine, as a datastore. */
import { fileSource, type Source } from "../io/mod.ts";
import { statOf } from "../io/stat.ts";
import { causeOf, Exit, ToolError, warnOnce } from "../messages/mod.ts";
import type { Datastore, ListFilter, StoredFile } from "./_datastore.ts";

/** A folder's name without wildcards, and the `..` that undoes it. */
const DETOUR = /(?<=^|\/)(?!\.\.\/)[^/*?[]+\/\.\.\//;

function entriesOf(folder: string): Deno.DirEntry[] {
  try {
    return [...Deno.readDirSync(folder)];
  } catch (error) {
    const { NotFound, NotADirectory } = Deno.errors;
    if (error instanceof NotFound || error instanceof NotADirectory) return [];
    warnOnce(`warning: the folder ${folder} is left out: ${causeOf(error)}`);
    return [];
  }
}

export class FolderDatastore implements Datastore {
  /** In the whole machine `/` starts an absolute path, and in a folder it stands for `root`. */
  constructor(private readonly root: string, private readonly extent: "whole machine" | "folder") {}

  locate(written: string): string {
    let path = written.replace(/^~(?=\/)/, () => Deno.env.get("HOME") ?? "~")
      .replace(/\/{2,}/g, "/").replace(/(?<=^|\/)\.(\/|$)/g, "");
    while (DETOUR.test(path)) path = path.replace(DETOUR, "");
    if (this.extent === "whole machine") return path;
    return path.startsWith(`${this.root}/`)
      ? path.slice(this.root.length + 1)
      : path.replace(/^\//, "");
  }

  list(prefix: string, filter: ListFilter): Promise<StoredFile[]> {
    const files: StoredFile[] = [];
    // `above` holds the real paths of the open folders, since a link may lead back to one of them.
    const walk = (folder: string, above: readonly string[]) => {
      const entries = entriesOf(this.onDisk(folder));
      if (entries.length === 0) return;
      const real = Deno.realPathSync(this.onDisk(folder));
      if (above.includes(real)) return;
      for (const entry of entries) {
        const path = folder + entry.name;
        if (!path.startsWith(prefix)) continue;
        if (entry.isSymlink ? statOf(this.onDisk(path))?.isDirectory : entry.isDirectory) {
          if (filter.wants(`${path}/`)) files.push({ path: `${path}/`, size: 0 });
          if (filter.enters(`${path}/`)) walk(`${path}/`, [...above, real]);
        } else if (filter.wants(path)) {
          const info = statOf(this.onDisk(path));
          if (info?.isFile) files.push({ path, size: info.size });
          if (info === undefined) warnOnce(`warning: ${path} is left out: it cannot be reached`);
        }
      }
    };
    walk(prefix.slice(0, prefix.lastIndexOf("/") + 1), []);
    return Promise.resolve(files);
  }

  open(path: string, offset = 0): Promise<Source> {
    try {
      const source = fileSource(this.onDisk(path));
      source.file!.seek(offset);
      return Promise.resolve(source);
    } catch (error) {
      return Promise.reject(new ToolError(Exit.inputOpen, `cannot open it: ${causeOf(error)}`));
    }
  }

  private onDisk(path: string): string {
    return path.startsWith("/") ? path : `${this.root}/${path}`;
  }
}
