/** The zip archive that holds a workbook's parts. Its list is at its end, so a stream is spooled. */
import { type FileEntry, Reader, ZipReader } from "@zip.js/zip.js/lib/zip-core-native.js";
import { causeOf, writeFully } from "../../messages/mod.ts";
import { Damage } from "../codecs/feed.ts";
import { markedEncoding } from "../_encoding.ts";
import type { Source } from "../_source.ts";
import { openSpool } from "../_temporary.ts";
import { type XmlHandler, XmlScanner } from "./_xml.ts";

export interface Relationship {
  readonly id: string;
  /** The last step of its URL, such as `worksheet`, which is the same in strict workbooks. */
  readonly type: string;
  readonly part: string;
}

const COPY_SIZE = 1024 * 1024;

async function spooled(source: Source): Promise<Deno.FsFile> {
  const keeping = <Result>(action: () => Result) => {
    try {
      return action();
    } catch (error) {
      throw new Error(`no temporary copy of it can be made (${causeOf(error)}); set TMPDIR`);
    }
  };
  const spool = keeping(() => openSpool({ prefix: "aq-workbook-" }));
  const buffer = new Uint8Array(COPY_SIZE);
  for (let count; (count = await source.read(buffer)) > 0;) {
    keeping(() => writeFully(spool, buffer.subarray(0, count)));
  }
  return spool;
}

class FileReader extends Reader<Deno.FsFile> {
  /** How many bytes have been read in all. */
  position = 0;

  constructor(readonly file: Deno.FsFile) {
    super(file);
    this.size = file.statSync().size;
  }

  override readUint8Array(offset: number, length: number): Promise<Uint8Array> {
    const content = new Uint8Array(Math.max(Math.min(length, this.size - offset), 0));
    this.file.seekSync(offset, Deno.SeekMode.Start);
    const count = this.file.readSync(content) ?? 0;
    this.position = Math.min(this.position + count, this.size);
    return Promise.resolve(content.subarray(0, count));
  }
}

/** The names of parts are compared without regard to case. */
function keyOf(part: string): string {
  return part.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
}

/** The part that `target` names, from a part in `folder`. */
function resolve(folder: string, target: string): string {
  const steps: string[] = [];
  for (const step of (target.startsWith("/") ? target : folder + target).split("/")) {
    if (step === "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return steps.join("/");
}

async function* textOf(entry: FileEntry): AsyncGenerator<string> {
  let controller: TransformStreamDefaultController<Uint8Array>;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start: (given) => void (controller = given),
  });
  // The end is given only once the checksum has been found right.
  entry.getData(writable, { preventClose: true })
    .then(() => writable.close()).catch((error) => controller.error(error));
  let decoder: TextDecoder | undefined;
  try {
    for await (const chunk of readable) {
      decoder ??= new TextDecoder(markedEncoding(chunk));
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (error) {
    throw new Damage(`${entry.filename}: ${causeOf(error)}`);
  }
}

export class Package {
  private constructor(
    private readonly reader: FileReader,
    private readonly entries: ReadonlyMap<string, FileEntry>,
  ) {}

  static async open(source: Source): Promise<Package> {
    const file = source.file === undefined
      ? await spooled(source)
      : Deno.openSync(source.file.path);
    const reader = new FileReader(file);
    try {
      const zip = new ZipReader(reader, { useWebWorkers: false, checkSignature: true });
      const entries = await zip.getEntries().catch(() => {
        throw new Damage("its list of parts is missing or unreadable");
      });
      if (!entries.some(({ offset }) => offset === 0)) {
        throw new Error("it is several workbooks end to end; name each as an input of its own");
      }
      const files = entries.filter((entry) => !entry.directory);
      return new Package(reader, new Map(files.map((entry) => [keyOf(entry.filename), entry])));
    } catch (error) {
      file.close();
      throw error;
    }
  }

  get position(): number {
    return this.reader.position;
  }

  /** The unpacked size of a part, if it is there. */
  sizeOf(part: string): number | undefined {
    return this.entries.get(keyOf(part))?.uncompressedSize;
  }

  /** Gives a part's XML to the handler, and yields after each piece of it. */
  async *scan(part: string, handler: XmlHandler): AsyncGenerator<void> {
    const entry = this.entries.get(keyOf(part));
    if (entry === undefined) throw new Damage(`it lacks the part ${part}`);
    const scanner = new XmlScanner(handler);
    for await (const piece of textOf(entry)) yield scanner.add(piece);
    scanner.finish();
  }

  async read(part: string, handler: XmlHandler): Promise<void> {
    for await (const _ of this.scan(part, handler));
  }

  /** The parts that a part refers to. The name of the package itself is empty. */
  async relationshipsOf(part: string): Promise<Relationship[]> {
    const folder = part.slice(0, part.lastIndexOf("/") + 1);
    const list = `${folder}_rels/${part.slice(folder.length)}.rels`;
    const found: Relationship[] = [];
    if (this.sizeOf(list) === undefined) return found;
    await this.read(list, {
      open(name, tag) {
        if (name !== "Relationship") return;
        const [id, type, target] = ["Id", "Type", "Target"].map((key) => tag.attribute(key) ?? "");
        found.push({ id, type: type.split("/").at(-1)!, part: resolve(folder, target) });
      },
    });
    return found;
  }

  close(): void {
    this.reader.file.close();
  }
}
