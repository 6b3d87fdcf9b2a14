/** A small JSON file that several commands may read and change at once. */
import { encode } from "../memory/mod.ts";
import { causeOf, Exit, ToolError, writeFully } from "../messages/mod.ts";

const VERSION = 1;

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1) || "./";
}

function writeFailure(path: string, error: unknown, advice = ""): ToolError {
  return new ToolError(Exit.outputWrite, `cannot write ${path}: ${causeOf(error)}${advice}`);
}

/** Replaces a file in one step, so that a reader finds the old text or the new. */
export function replaceFile(path: string, text: string, mode?: number): void {
  const draft = `${path}.${Deno.pid}.draft`;
  try {
    Deno.mkdirSync(folderOf(path), { recursive: true });
    using file = Deno.openSync(draft, { write: true, create: true, truncate: true, mode });
    writeFully(file, encode(text));
    file.syncDataSync();
    Deno.renameSync(draft, path);
  } catch (error) {
    removeFile(draft);
    throw writeFailure(path, error);
  }
}

export function removeFile(path: string): void {
  try {
    Deno.removeSync(path);
  } catch {
    // It was not there.
  }
}

export class Document<Content extends object> {
  /** `format` is its magic, `empty` the content before there is a file. `variable` sets its folder. */
  constructor(
    readonly path: string,
    private readonly format: string,
    private readonly empty: Content,
    private readonly variable = "ESS_CACHE_DIR",
  ) {}

  read(): Content {
    try {
      const { format, version, ...content } = JSON.parse(Deno.readTextFileSync(this.path));
      if (format !== this.format) throw new Error(`it is not an ${this.format}; move it away`);
      if (version !== VERSION) throw new Error(`it has version ${version}; use a newer aq`);
      return { ...structuredClone(this.empty), ...content };
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return structuredClone(this.empty);
      const cause = error instanceof SyntaxError ? "it is damaged; move it away" : causeOf(error);
      throw new ToolError(Exit.initialization, `cannot read ${this.path}: ${cause}`);
    }
  }

  /** Lets `change` alter the content while no other process does, and then stores it. */
  async update<Result>(change: (content: Content) => Result | Promise<Result>): Promise<Result> {
    using _lock = await this.lock();
    const content = this.read();
    const before = JSON.stringify(content);
    const result = await change(content);
    if (JSON.stringify(content) !== before) {
      const whole = { format: this.format, version: VERSION, ...content };
      replaceFile(this.path, `${JSON.stringify(whole, undefined, 2)}\n`, 0o600);
    }
    return result;
  }

  private async lock(): Promise<Disposable> {
    try {
      Deno.mkdirSync(folderOf(this.path), { recursive: true });
      const file = Deno.openSync(`${this.path}.lock`, { write: true, create: true });
      await file.lock(true);
      return file;
    } catch (error) {
      throw writeFailure(this.path, error, `; set ${this.variable} to a folder you can write`);
    }
  }
}
