/** The files that a pattern and an exclusion stand for. */
import type { Datastore, ListFilter, StoredFile } from "./_datastore.ts";
import { Glob, splitWords, tailMatcher } from "./_glob.ts";

export function comparePaths(first: StoredFile, second: StoredFile): number {
  return first.path < second.path ? -1 : Number(first.path > second.path);
}

function depthOf(path: string): number {
  return path.split("/").length;
}

export class Selection {
  private readonly globs: Glob[];
  private readonly isExcluded: (path: string) => boolean;

  constructor(private readonly store: Datastore, pattern: string, exclude?: string) {
    this.globs = splitWords(pattern).flatMap((word) => {
      const located = store.locate(word);
      // The name of a folder stands for all that is in it.
      if (/(^|\/)$/.test(located)) return [`${located}*`];
      return /[*?[]/.test(located) ? [located] : [located, `${located}/*`];
    }).map((text) => new Glob(text));
    this.isExcluded = tailMatcher(exclude);
  }

  has(path: string): boolean {
    return this.globs.some((glob) => glob.matches(path)) && !this.isExcluded(path);
  }

  /** The files at any depth, each once. */
  files(): Promise<StoredFile[]> {
    return this.gather((glob) => ({
      wants: (path) => !path.endsWith("/") && glob.matches(path),
      enters: (folder) => glob.mayMatchIn(folder),
      entersAll: (prefix) => glob.isOpenAfter(prefix),
    }));
  }

  /** The files and folders that match with no wildcard standing for a `/`. */
  entries(): Promise<StoredFile[]> {
    return this.gather((glob) => ({
      wants(path) {
        const name = path.replace(/\/$/, "");
        const isOpened = name !== path && name === glob.prefix && glob.text === name;
        return !isOpened && depthOf(name) === depthOf(glob.text) && glob.matches(name);
      },
      enters: (folder) => depthOf(folder) <= depthOf(glob.text) && glob.mayMatchIn(folder),
    }));
  }

  private async gather(filterOf: (glob: Glob) => ListFilter): Promise<StoredFile[]> {
    const found = new Map<string, StoredFile>();
    for (const glob of this.globs) {
      for (const file of await this.store.list(glob.prefix, filterOf(glob))) {
        if (!this.isExcluded(file.path)) found.set(file.path, file);
      }
    }
    return [...found.values()];
  }
}
