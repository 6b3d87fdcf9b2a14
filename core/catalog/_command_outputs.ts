/** Where `--s3out` puts what a command prints: in an object or a file, if the command succeeds. */
import { fileSink, isS3Name, type PendingSink } from "../io/mod.ts";
import { causeOf, Exit, ToolError, writeFailure } from "../messages/mod.ts";
import { type AccessVariables, variablesWith } from "./_s3_access.ts";
import { type Facts, withValues } from "./_shell/script.ts";

/** Plain data, with no keys in it. */
export interface OutputPlace {
  /** `s3://Bucket[/Prefix]`, or the absolute path of a folder. */
  readonly root: string;
  /** The path below it, with substitutions. */
  readonly path: string;
  readonly variables: AccessVariables;
}

const FILE_MODE = 0o666;

async function pendingFile(path: string): Promise<PendingSink> {
  const { createDraft, folderOf } = await import("../io/drafts.ts");
  try {
    Deno.mkdirSync(folderOf(path), { recursive: true });
    const draft = await createDraft(folderOf(path));
    const sink = fileSink(draft.path, false, false);
    const commit = () => {
      try {
        Deno.chmodSync(draft.path, FILE_MODE & ~Deno.umask());
        draft.moveTo(path);
      } catch (error) {
        throw writeFailure(path, error);
      }
    };
    const discard = async () => {
      await sink.close();
      draft.discard();
    };
    return { write: sink.write, close() {}, commit, discard };
  } catch (error) {
    throw new ToolError(Exit.outputOpen, `cannot create ${path}: ${causeOf(error)}`);
  }
}

/** The output of one command. Disposal without `commit` leaves the destination as it was. */
export class CommandOutput implements AsyncDisposable {
  constructor(private readonly name: string, private readonly sink: PendingSink) {}

  /** Takes all that a command prints. A failure closes its pipe. */
  async copy(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    try {
      for await (const chunk of chunks) await this.sink.write(chunk);
    } catch (error) {
      throw writeFailure(this.name, causeOf(error));
    }
  }

  async commit(): Promise<void> {
    await this.sink.commit();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.sink.discard();
  }
}

export class CommandOutputs {
  private readonly variables;
  /** The tag of the file that has taken each name, and may take it again in another attempt. */
  private readonly owners = new Map<string, string | undefined>();

  constructor(private readonly place: OutputPlace) {
    this.variables = variablesWith(place.variables);
  }

  async open(facts: Facts): Promise<CommandOutput> {
    const steps = withValues(this.place.path, facts).split("/")
      .filter((step) => step !== "" && step !== ".");
    const name = [this.place.root, ...steps].join("/");
    const refusal = (problem: string) =>
      new ToolError(Exit.outputOpen, `cannot create ${name}: ${problem}`);
    if (steps.includes("..")) throw refusal("a name with .. could lead out of the datastore");
    if (this.owners.has(name) && (facts.tag === undefined || this.owners.get(name) !== facts.tag)) {
      throw refusal("another file's output has that name; put %path and %FILE in --s3out");
    }
    this.owners.set(name, facts.tag);
    if (!isS3Name(name)) return new CommandOutput(name, await pendingFile(name));
    const { Upload } = await import("../io/s3/upload.ts");
    return new CommandOutput(name, await Upload.start(name, this.variables));
  }
}
