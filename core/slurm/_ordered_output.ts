/** Prints the outputs of numbered files in order. What comes before its turn waits on disk. */
import { openSpool } from "../io/mod.ts";
import { LINE_FEED } from "../memory/mod.ts";
import { causeOf, Exit, ToolError, writeFully } from "../messages/mod.ts";

interface Entry {
  readonly pieces: { readonly offset: number; readonly length: number }[];
  state: "open" | "whole" | "cut";
}

export class OrderedOutput implements Disposable {
  private readonly entries: Entry[];
  private turn = 0;
  private isInLine = false;
  private spool?: Deno.FsFile;
  private spoolEnd = 0;
  private waitingBytes = 0;

  constructor(count: number, private readonly write: (content: Uint8Array) => void) {
    this.entries = Array.from({ length: count }, () => ({ pieces: [], state: "open" }));
  }

  add(index: number, content: Uint8Array): void {
    if (index === this.turn) return this.pass(content);
    this.withSpool(this.spoolEnd, (spool) => writeFully(spool, content));
    this.entries[index].pieces.push({ offset: this.spoolEnd, length: content.length });
    this.spoolEnd += content.length;
    this.waitingBytes += content.length;
  }

  /** The last line of an output that was cut off is ended, so that it stays apart from the next. */
  close(index: number, state: "whole" | "cut"): void {
    this.entries[index].state = state;
    for (let entry; (entry = this.entries[this.turn]) !== undefined; this.turn++) {
      for (const { offset, length } of entry.pieces.splice(0)) this.pass(this.take(offset, length));
      if (entry.state === "open") break;
      if (entry.state === "cut" && this.isInLine) this.pass(Uint8Array.of(LINE_FEED));
    }
    if (this.waitingBytes === 0) this.spoolEnd = 0;
  }

  [Symbol.dispose](): void {
    this.spool?.close();
  }

  private pass(content: Uint8Array): void {
    this.write(content);
    if (content.length > 0) this.isInLine = content.at(-1) !== LINE_FEED;
  }

  private take(offset: number, length: number): Uint8Array {
    const content = new Uint8Array(length);
    this.withSpool(offset, (spool) => {
      for (let at = 0; at < length;) at += spool.readSync(content.subarray(at))!;
    });
    this.waitingBytes -= length;
    return content;
  }

  private withSpool(offset: number, use: (spool: Deno.FsFile) => void): void {
    try {
      this.spool ??= openSpool({ prefix: "aq-output-" });
      this.spool.seekSync(offset, Deno.SeekMode.Start);
      use(this.spool);
    } catch (error) {
      const problem = `cannot hold the nodes' output in a temporary file: ${causeOf(error)}`;
      throw new ToolError(Exit.outputWrite, `${problem}; set TMPDIR to a folder with room`);
    }
  }
}
