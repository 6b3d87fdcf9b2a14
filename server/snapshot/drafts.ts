/** Files that are written under a passing name, and get their own only once they are whole. */
import { statOf } from "../../core/io/stat.ts";
import { randomHex } from "../../core/udb/mod.ts";

/** Until it is locked, a draft looks dead to another save or load, which may remove it. */
export async function createDraft(stem: string): Promise<{ path: string; file: Deno.FsFile }> {
  for (;;) {
    const path = `${stem}.${randomHex().slice(0, 16)}.draft`;
    using cleanup = new DisposableStack();
    const file = cleanup.use(await Deno.open(path, { write: true, createNew: true, mode: 0o600 }));
    await file.lock(true).catch((error) => remove(path).then(() => Promise.reject(error)));
    if (statOf(path) === undefined) continue;
    cleanup.move();
    return { path, file };
  }
}

export async function remove(path: string): Promise<void> {
  await Deno.remove(path).catch(() => {});
}

/** A new name outlasts a power cut only once the folder is on disk too. */
export async function syncFolder(path: string): Promise<void> {
  using folder = await Deno.open(path);
  await folder.sync();
}
