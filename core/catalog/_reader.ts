/** Opens the files of a category as commands get them: decompressed, unpacked and preprocessed. */
import type { Reading } from "./_catalog.ts";
import type { Datastore, Location, StoredFile } from "./_datastore.ts";
import { openDatastore } from "./_open_datastore.ts";
import { type Part, partsOf } from "./_parts.ts";
import { preprocessed } from "./_shell/feeding.ts";
import { type Place, Script } from "./_shell/script.ts";

/** The place of a command that runs once, on this machine. */
export const ALONE: Place = { nodeId: 1, nodeCount: 1, threadId: 1, threadCount: 1 };

export class CategoryReader {
  private readonly store: Datastore;
  private readonly preprocess?: Script;

  constructor(location: Location, private readonly reading: Reading) {
    this.store = openDatastore(location);
    if (reading.preprocess) {
      this.preprocess = new Script(reading.preprocess, { ...ALONE, path: "file" });
    }
  }

  async *parts(file: StoredFile, place = ALONE): AsyncGenerator<Part> {
    const parts = partsOf(this.store, file, this.reading);
    if (this.preprocess === undefined) return yield* parts;
    for await (const { path, source: stored } of parts) {
      const source = preprocessed(stored, this.preprocess.invocation({ ...place, path }));
      try {
        yield { path, source };
      } finally {
        source.close();
      }
    }
  }
}
