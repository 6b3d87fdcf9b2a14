/** The frames of an import that waits for its end, in a file without a name. */
import { openSpool } from "../../core/io/mod.ts";
import { allocate, bytes, enlarge, release } from "../../core/memory/mod.ts";
import { causeOf, Exit, ToolError, writeFully } from "../../core/messages/mod.ts";

/** The error for a work folder that cannot take what an import needs there. */
export function spoolFailure(folder: string, error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  return new ToolError(Exit.outputWrite, `cannot write in ${folder}: ${causeOf(error)}`);
}

export class FrameSpool {
  /** The bytes of all frames. */
  size = 0;
  private readonly lengths: number[] = [];
  private file?: Deno.FsFile;
  private region = allocate(0);

  constructor(private readonly folder: string) {}

  add({ start, end }: { start: number; end: number }): void {
    try {
      this.file ??= openSpool({ dir: this.folder, prefix: "spool-" });
      writeFully(this.file, bytes.subarray(start, end));
    } catch (error) {
      throw spoolFailure(this.folder, error);
    }
    this.lengths.push(end - start);
    this.size += end - start;
  }

  /** Each frame lasts on the heap until the next. */
  *frames(): Generator<{ start: number; end: number }> {
    this.file?.seekSync(0, Deno.SeekMode.Start);
    for (const length of this.lengths) {
      const { start } = this.region = enlarge(this.region, length);
      for (let at = start; at < start + length;) {
        at += this.file!.readSync(bytes.subarray(at, start + length))!;
      }
      yield { start, end: start + length };
    }
  }

  [Symbol.dispose](): void {
    this.file?.close();
    release(this.region);
  }
}
