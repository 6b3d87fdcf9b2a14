/** Files written to take another's place. They are removed if this process ends first. */
import { encode } from "../memory/mod.ts";
import { HAS_LIBC, libc, O_CLOEXEC, O_WRONLY, throwUnless } from "./_libc.ts";
import { statOf } from "./stat.ts";
import { startJanitor } from "./_temporary.ts";

export interface Draft {
  /** A path that opens it, whether or not it has a name in a folder. */
  readonly path: string;
  /** Puts it in the place of `target`, which is in the same folder, in one step. */
  moveTo(target: string): void;
  /** Closes it, which removes it unless it was moved. */
  discard(): void;
}

/** The flag includes O_DIRECTORY, which depends on the processor. */
const O_TMPFILE = 0x400000 | (Deno.build.arch === "aarch64" ? 0x4000 : 0x10000);
const AT_FDCWD = -100;
const AT_SYMLINK_FOLLOW = 0x400;
const OWNER_ONLY = 0o600;
/** A nameless draft holds a descriptor to the end, and `fvar` can make any number of drafts. */
const MOST_NAMELESS = 64;

/** Reads folders, one to a line, until this process dies. Then it removes the files with the prefix. */
const JANITOR = String.raw`trap '' HUP INT TERM
printf '%s\n' "$(cat)" | while IFS= read -r line; do
  printf '%s\0' "$(printf %b "$line")$1"* | xargs -0 rm -f --
done`;

const prefix = `.aq-draft-${Deno.pid}-${Math.random().toString(36).slice(2)}-`;
const watchedFolders = new Set<string>();
let janitor: WritableStreamDefaultWriter<Uint8Array> | undefined;
let namelessCount = 0;
let nameCount = 0;

/** The folder of a path, with its last slash. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1) || "./";
}

function newName(folder: string): string {
  return `${folder}${prefix}${++nameCount}`;
}

/** Most file systems of Linux can make a file that gets its name later, and so needs no janitor. */
function namelessDraft(folder: string): Draft | undefined {
  if (!HAS_LIBC || namelessCount >= MOST_NAMELESS) return undefined;
  const flags = O_TMPFILE | O_WRONLY | O_CLOEXEC;
  const descriptor = libc().create(encode(`${folder}\0`), flags, OWNER_ONLY);
  if (descriptor < 0) return undefined;
  const path = `/proc/self/fd/${descriptor}`;
  if (statOf(path) === undefined) return void libc().close(descriptor);
  namelessCount++;
  return {
    path,
    moveTo(target) {
      const name = newName(folder);
      const [from, to] = [encode(`${path}\0`), encode(`${name}\0`)];
      if (libc().linkat(AT_FDCWD, from, AT_FDCWD, to, AT_SYMLINK_FOLLOW) < 0) throwUnless();
      try {
        Deno.renameSync(name, target);
      } catch (error) {
        Deno.removeSync(name);
        throw error;
      }
    },
    discard() {
      libc().close(descriptor);
      namelessCount--;
    },
  };
}

async function watch(folder: string): Promise<void> {
  if (watchedFolders.has(folder)) return;
  if (watchedFolders.size === 0) {
    const child = startJanitor(JANITOR, prefix);
    child?.unref();
    janitor = child?.stdin.getWriter();
  }
  watchedFolders.add(folder);
  const line = folder.replaceAll("\\", "\\\\").replaceAll("\n", "\\n");
  // Without a janitor, only a signal leaves a draft behind.
  await janitor?.write(encode(`${line}\n`)).catch(() => {});
}

/** A file that exists already, as a draft. */
export function draftAt(path: string): Draft {
  return {
    path,
    moveTo: (target) => Deno.renameSync(path, target),
    discard() {
      if (statOf(path) !== undefined) Deno.removeSync(path);
    },
  };
}

/** Makes an empty draft that only its owner can read. `folder` ends with a slash. */
export async function createDraft(folder: string): Promise<Draft> {
  const nameless = namelessDraft(folder);
  if (nameless !== undefined) return nameless;
  await watch(folder);
  const path = newName(folder);
  Deno.openSync(path, { write: true, createNew: true, mode: OWNER_ONLY }).close();
  return draftAt(path);
}
