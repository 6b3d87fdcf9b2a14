/** The main thread's part: it has row groups encoded, writes them in order, and adds the footer. */
import type { Sink } from "../../../io/mod.ts";
import { encode } from "../../../memory/mod.ts";
import { warnOnce } from "../../../messages/mod.ts";
import type { Assembler, OutputColumn } from "../../_format.ts";
import { GroupCutter, type RowGroup } from "./_cutter.ts";
import { EncoderPool } from "./_encoder_pool.ts";
import { Footer } from "./_footer.ts";
import type { EncodedGroup } from "./_row_group.ts";

const MAGIC = encode("PAR1");

export class ParquetAssembler implements Assembler {
  private readonly cutter = new GroupCutter();
  private readonly pool: EncoderPool;
  private readonly footer: Footer;
  /** The groups that have not been written yet, the oldest first. */
  private readonly pending: Promise<EncodedGroup>[] = [];
  private offset = 0;

  constructor(columns: readonly OutputColumn[], private readonly sink: Sink, threads: number) {
    const plain = columns.map(({ label, type, isNullable, hasNullText }) => ({
      label,
      type,
      isNullable,
      hasNullText,
    }));
    this.pool = new EncoderPool(plain, threads);
    this.footer = new Footer(plain);
  }

  async add(chunk: Uint8Array): Promise<void> {
    for (const group of this.cutter.add(chunk)) {
      this.start(group);
      await this.writeUntil(this.pool.capacity);
    }
  }

  async finish(): Promise<void> {
    if (this.cutter.hasRows) this.start(this.cutter.take());
    await this.writeUntil(0);
    await this.write(this.footer.encode());
    await this.write(MAGIC);
  }

  [Symbol.dispose](): void {
    this.pool.terminate();
  }

  private start(group: RowGroup): void {
    const encoding = this.pool.encode(group);
    // A failure is reported when the group's turn comes.
    encoding.catch(() => {});
    this.pending.push(encoding);
  }

  /** Writes groups until no more than `left` are pending. */
  private async writeUntil(left: number): Promise<void> {
    while (this.pending.length > left) {
      const group = await this.pending.shift()!;
      this.cutter.recycle(group.spare);
      for (const label of group.repaired) {
        warnOnce(
          `column ${label} has bytes that are not UTF-8, which become U+FFFD in Parquet; ` +
            "name the input's encoding with -f,enc=",
        );
      }
      this.footer.add(group, await this.write(group.pages));
      group.pages.buffer.transfer(0);
    }
  }

  /** Returns the offset of the bytes. The file starts only now, so an early failure leaves none. */
  private async write(content: Uint8Array): Promise<number> {
    if (this.offset === 0) {
      await this.sink.write(MAGIC);
      this.offset = MAGIC.length;
    }
    await this.sink.write(content);
    this.offset += content.length;
    return this.offset - content.length;
  }
}
