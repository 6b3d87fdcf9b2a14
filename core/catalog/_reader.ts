/** Opens the files of a category as commands get them: decompressed, unpacked and preprocessed. */
import type { Reading } from "./_catalog.ts";
import type { Datastore, Location, StoredFile } from "./_datastore.ts";
import { openDatastore } from "./_open_datastore.ts";
import { type Part, partsOf } from "./_parts.ts";
import type { Prefetched } from "./_read_ahead.ts";
import { preprocessed } from "./_shell/feeding.ts";
import { type Place, Script } from "./_shell/script.ts";

/** The place of a command that runs once, on this machine. */
export const ALONE: Place = { nodeId: 1, nodeCount: 1, threadId: 1, threadCount: 1 };

export interface TaggedPart extends Part {
  /** Its path, in a form that no other part has and in which no comma could start an attribute. */
  readonly tag: string;
}

async function* tagged(
  parts: AsyncIterable<Part>,
  omittedTags?: ReadonlySet<string>,
): AsyncGenerator<TaggedPart> {
  // An archive may hold one name several times.
  const counts = new Map<string, number>();
  for await (const part of parts) {
    const count = (counts.get(part.path) ?? 0) + 1;
    counts.set(part.path, count);
    const tag = part.path.replace(/[%,]/g, encodeURIComponent) + (count > 1 ? `%%${count}` : "");
    if (!omittedTags?.has(tag)) yield { ...part, tag };
  }
}

export class CategoryReader {
  readonly store: Datastore;
  private readonly preprocess?: Script;

  constructor(location: Location, private readonly reading: Reading) {
    this.store = openDatastore(location);
    if (reading.preprocess) {
      this.preprocess = new Script(reading.preprocess, { ...ALONE, path: "file" });
    }
  }

  async *parts(
    file: StoredFile,
    place = ALONE,
    omittedTags?: ReadonlySet<string>,
    ahead?: Prefetched,
  ): AsyncGenerator<TaggedPart> {
    const parts = tagged(partsOf(this.store, file, this.reading, ahead), omittedTags);
    if (this.preprocess === undefined) return yield* parts;
    for await (const { path, tag, source: stored } of parts) {
      const source = preprocessed(stored, this.preprocess.invocation({ ...place, path, tag }));
      try {
        yield { path, tag, source };
      } finally {
        source.close();
      }
    }
  }
}
