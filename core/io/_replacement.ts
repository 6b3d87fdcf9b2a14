/** Gives a regular file new contents, once they are complete, and keeps all else about it. */
import { encode } from "../memory/mod.ts";
import { causeOf, writeFully } from "../messages/mod.ts";
import { createDraft, type Draft, folderOf } from "./_draft.ts";
import { HAS_LIBC, libc } from "./_libc.ts";
import { statOf } from "./stat.ts";

const COPY_SIZE = 1024 * 1024;
const MODE_BITS = 0o7777;
/** The most that Linux gives as the list of a file's attribute names. */
const LONGEST_ATTRIBUTE_LIST = 64 * 1024;

/** Whether a file has an access list or other extended attributes, besides the system's own labels. */
function hasAttributes(path: string): boolean {
  if (!HAS_LIBC) return false;
  const list = new Uint8Array(LONGEST_ATTRIBUTE_LIST);
  const length = Number(libc().listxattr(encode(`${path}\0`), list, BigInt(list.length)));
  const names = new TextDecoder().decode(list.subarray(0, Math.max(length, 0))).split("\0");
  return names.some((name) => name !== "" && !name.startsWith("security."));
}

/** Renames the draft, unless that would lose something of the target's or is not allowed. */
function tryRename(draft: Draft, target: string): boolean {
  const { nlink, uid, gid, mode } = Deno.statSync(target);
  if (nlink !== 1 || hasAttributes(target) || hasAttributes(draft.path)) return false;
  try {
    const made = Deno.statSync(draft.path);
    if (made.uid !== uid || made.gid !== gid) Deno.chownSync(draft.path, uid, gid);
    Deno.chmodSync(draft.path, mode! & MODE_BITS);
    draft.moveTo(target);
    return true;
  } catch {
    // The target has another owner, is a mount point, or is in a folder that cannot be changed.
    return false;
  }
}

function copyRange(from: Deno.FsFile, to: Deno.FsFile, start: number, end: number): void {
  const buffer = new Uint8Array(COPY_SIZE);
  for (const file of [from, to]) file.seekSync(start, Deno.SeekMode.Start);
  for (let left = end - start; left > 0;) {
    const count = from.readSync(buffer.subarray(0, left));
    if (count === null) throw new Error("its draft has been cut short");
    writeFully(to, buffer.subarray(0, count));
    left -= count;
  }
}

/** The part past the old end is written first, so that a full disk fails before bytes are lost. */
function copyInto(source: string, target: string): void {
  using from = Deno.openSync(source);
  using to = Deno.openSync(target, { write: true });
  const { size } = from.statSync();
  const oldSize = to.statSync().size;
  try {
    copyRange(from, to, oldSize, size);
  } catch (error) {
    to.truncateSync(oldSize);
    throw error;
  }
  copyRange(from, to, 0, Math.min(oldSize, size));
  to.truncateSync(size);
}

/** Gives `target`, a path with no links in it, the contents of the draft. */
export function replaceWith(draft: Draft, target: string): void {
  // It may have been moved away meanwhile, as by log rotation.
  if (statOf(target) === undefined) Deno.createSync(target).close();
  if (!tryRename(draft, target)) copyInto(draft.path, target);
}

/** Makes a draft beside `target`, or in the temporary folder if no file can be made there. */
export async function draftFor(target: string): Promise<Draft> {
  // A file that may not be written may not be replaced either.
  Deno.openSync(target, { write: true }).close();
  try {
    return await createDraft(folderOf(target));
  } catch (error) {
    const folder = Deno.env.get("TMPDIR") || "/tmp";
    return await createDraft(`${folder}/`).catch(() => {
      throw new Error(
        `no draft can be made beside it (${causeOf(error)}) or in ${folder}; ` +
          "set TMPDIR, or add nodelay to write in place",
      );
    });
  }
}
