/** The existing files that one command replaces if it succeeds. */
import { writeFailure } from "../messages/mod.ts";
import { type Draft, folderOf } from "./_draft.ts";
import { draftFor, replaceWith } from "./_replacement.ts";
import { S3_PREFIX } from "./s3/_address.ts";
import { findScheme } from "./_schemes.ts";
import { destinationOf } from "./_sink.ts";
import { statOf } from "./stat.ts";

const DESCRIPTOR_FOLDER = /^\/(dev\/fd|proc)(\/|$)/;

/** Whether an input may go on for ever, so that its rows are wanted as they come. */
function isLive(path: string): boolean {
  if (findScheme(path) !== undefined) return !path.startsWith(S3_PREFIX);
  if (path === "-" && Deno.stdin.isTerminal()) return true;
  const info = statOf(path === "-" ? "/dev/stdin" : path);
  return Boolean(info?.isFifo || info?.isSocket);
}

/** Whether `path` leads through a name such as /dev/fd/3. */
function namesDescriptor(path: string): boolean {
  const folder = folderOf(path);
  if (DESCRIPTOR_FOLDER.test(Deno.realPathSync(folder))) return true;
  if (!Deno.lstatSync(path).isSymlink) return false;
  const next = Deno.readLinkSync(path);
  return namesDescriptor(next.startsWith("/") ? next : folder + next);
}

/** A rename would leave the holder of that descriptor with the old file. */
function isHeldOpen(path: string): boolean {
  const standard = ["/dev/fd/1", "/dev/fd/2"].map(destinationOf);
  return namesDescriptor(path) || standard.includes(destinationOf(path));
}

export class PendingFiles {
  /** By the real path of the file that each replaces. */
  private readonly drafts = new Map<string, Draft>();

  constructor(private readonly inputs: readonly string[]) {}

  /** Where to write in place of the regular file `path`. Nothing, if that must be written itself. */
  async add(path: string, isReadAsItGrows: boolean): Promise<string | undefined> {
    if ((isReadAsItGrows && this.inputs.some(isLive)) || isHeldOpen(path)) return undefined;
    const target = Deno.realPathSync(path);
    const draft = await draftFor(target);
    this.drafts.set(target, draft);
    return draft.path;
  }

  commit(): void {
    for (const [target, draft] of this.drafts) {
      try {
        replaceWith(draft, target);
      } catch (error) {
        throw writeFailure(target, error);
      }
    }
    this.discard();
  }

  discard(): void {
    for (const draft of this.drafts.values()) draft.discard();
    this.drafts.clear();
  }
}
