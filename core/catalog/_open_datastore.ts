import { isS3Name } from "../io/mod.ts";
import { type Datastore, LOCAL, type Location } from "./_datastore.ts";
import { FolderDatastore } from "./_folder_datastore.ts";
import { S3Datastore } from "./_s3_datastore.ts";

export function openDatastore({ source, base }: Location): Datastore {
  if (source === LOCAL) return new FolderDatastore(base ?? Deno.cwd(), "whole machine");
  return isS3Name(source) ? new S3Datastore(source) : new FolderDatastore(source, "folder");
}
