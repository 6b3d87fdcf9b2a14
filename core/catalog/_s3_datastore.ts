/** The objects under a prefix of a bucket, as a datastore. What talks to S3 loads on first use. */
import { parseObjectName, type Source } from "../io/mod.ts";
import { causeOf, Exit, ToolError } from "../messages/mod.ts";
import type { Datastore, ListFilter, StoredFile } from "./_datastore.ts";

const LISTINGS_AT_ONCE = 8;

function failure(what: string, error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  return new ToolError(Exit.inputOpen, `cannot ${what}: ${causeOf(error)}`);
}

export class S3Datastore implements Datastore {
  /** The ETag of each object when it was last opened whole. Its ranges must be of that version. */
  private readonly versions = new Map<string, string | undefined>();

  /** `source` is `s3://Bucket` or `s3://Bucket/Prefix`, which a `/` joins to each path. */
  constructor(private readonly source: string) {}

  /** Dots and doubled slashes within a key are a part of it. */
  locate(written: string): string {
    if (`${written}/`.startsWith(`${this.source}/`)) return written.slice(this.source.length + 1);
    return written.replace(/^(\.?\/|\.$)/, "");
  }

  async list(prefix: string, filter: ListFilter): Promise<StoredFile[]> {
    const { Bucket } = await import("../io/s3/bucket.ts");
    const { pagesOf } = await import("../io/s3/listing.ts");
    const { bucket, key: root } = parseObjectName(`${this.source}/`);
    const files: StoredFile[] = [];
    const waiting = [prefix];
    const walk = async (start: string) => {
      const isDeep = filter.entersAll?.(start) ?? false;
      for await (
        const { objects, folders } of pagesOf(Bucket.named(bucket), root + start, isDeep)
      ) {
        for (const { key, size } of objects) {
          const path = key.slice(root.length);
          // Consoles make an empty object with a folder's name.
          if (!key.endsWith("/") && filter.wants(path)) files.push({ path, size });
        }
        for (const path of folders.map((folder) => folder.slice(root.length))) {
          if (filter.wants(path)) files.push({ path, size: 0 });
          if (path.length > start.length && filter.enters(path)) waiting.push(path);
        }
      }
    };
    try {
      while (waiting.length > 0) await Promise.all(waiting.splice(-LISTINGS_AT_ONCE).map(walk));
    } catch (error) {
      throw failure(`list ${this.source}/${prefix}`, error);
    }
    return files;
  }

  async open(path: string, offset?: number, length?: number): Promise<Source> {
    const { Download } = await import("../io/s3/download.ts");
    const version = offset === undefined ? undefined : this.versions.get(path);
    const download = await Download.open(`${this.source}/${path}`, { offset, length, version })
      .catch((error) => Promise.reject(failure("open it", error)));
    this.versions.set(path, download.version);
    return download;
  }
}
