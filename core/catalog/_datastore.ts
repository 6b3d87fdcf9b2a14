/** A place that holds files. Nothing else in the catalogue knows where they are. */
import type { Source } from "../io/mod.ts";

export interface StoredFile {
  /** Its name in the datastore, with `/` between folders. */
  readonly path: string;
  readonly size: number;
}

/** Chooses what a listing returns. A folder's path ends in `/`, and it is listed with size 0 if wanted. */
export interface ListFilter {
  wants(path: string): boolean;
  /** False where nothing in the folder can be wanted, so that it need not be read. */
  enters(folder: string): boolean;
  /** True where every folder whose path starts with `prefix` would be entered, and none wanted. */
  entersAll?(prefix: string): boolean;
}

export interface Datastore {
  /** The datastore's own form of a path or pattern that a user wrote. */
  locate(written: string): string;
  /** The wanted files whose paths start with `prefix`, in no order. */
  list(prefix: string, filter: ListFilter): Promise<StoredFile[]>;
  /** The bytes of a file as they are stored, from `offset` on. At most `length` will be read. */
  open(path: string, offset?: number, length?: number): Promise<Source>;
}

/** A datastore as data, which can be stored or sent to another process. */
export interface Location {
  /** `local`, the absolute path of a folder, or `s3://Bucket[/Prefix]`. */
  readonly source: string;
  /** In `local`: the folder from which relative paths start. Default: the current one. */
  readonly base?: string;
}

export const LOCAL = "local";
