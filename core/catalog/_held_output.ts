/** The output of one attempt, which is passed on only if the attempt succeeds. */
import { fromStream, openSpool, type Source } from "../io/mod.ts";
import { causeOf, Exit, ToolError, writeFully } from "../messages/mod.ts";

const MOST_IN_MEMORY = 1024 * 1024;
const CHUNK_SIZE = 128 * 1024;

export class HeldOutput implements Disposable {
  size = 0;
  private readonly first: Uint8Array[] = [];
  private rest?: Deno.FsFile;

  add(content: Uint8Array): void {
    this.size += content.length;
    if (this.size <= MOST_IN_MEMORY) return void this.first.push(content.slice());
    try {
      writeFully(this.rest ??= openSpool({ prefix: "aq-output-" }), content);
    } catch (error) {
      const problem = `cannot hold the output in a temporary file: ${causeOf(error)}`;
      throw new ToolError(Exit.outputWrite, `${problem}; set TMPDIR to a folder with room`);
    }
  }

  async copy(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const chunk of chunks) this.add(chunk);
  }

  /** Each chunk is valid until the next is asked for. */
  *chunks(): Generator<Uint8Array> {
    yield* this.first;
    if (this.rest === undefined) return;
    this.rest.seekSync(0, Deno.SeekMode.Start);
    const buffer = new Uint8Array(CHUNK_SIZE);
    for (let count; (count = this.rest.readSync(buffer)) !== null;) yield buffer.subarray(0, count);
  }

  source(): Source {
    async function* pieces(held: HeldOutput) {
      yield* held.chunks();
    }
    return fromStream(pieces(this), () => {});
  }

  [Symbol.dispose](): void {
    this.rest?.close();
  }
}
