/** The files in which this folder's pools, past or present, keep its durable databases. */
import { removeFile } from "../../core/catalog/mod.ts";
import { counted } from "../../core/cli/layout.ts";
import { Exit, ToolError } from "../../core/messages/mod.ts";
import { claim, listJournals, removeOrphans, stemOf } from "../../server/durable/files.ts";
import { namesIn } from "../../server/snapshot/folder.ts";
import { workFolder } from "./project.ts";

function journalsOf(database: string) {
  const nodes = namesIn(workFolder()).flatMap((name) => name.match(/^node-(\d+)$/)?.[1] ?? []);
  return [undefined, ...nodes.map(Number)].flatMap((node) =>
    listJournals(workFolder(node)).filter((found) => found.database === database)
      .map((found) => ({ ...found, folder: workFolder(node), node }))
  );
}

/**
 * A pool of another shape would not find the journals, and so would start the database empty.
 * `folders` has the work folder of each server, in the order of the spec file.
 */
export function checkShape(database: string, folders: readonly string[]): void {
  const journals = journalsOf(database);
  const stray = journals.find(({ header, folder }) =>
    header !== undefined &&
    (header.placement.weights.length !== folders.length ||
      folders[header.placement.index] !== folder)
  );
  if (stray === undefined) return;
  const servers = counted(stray.header!.placement.weights.length, "server");
  const nodes = counted(new Set(journals.map(({ node }) => node)).size, "node");
  const place = stray.node === undefined ? "this machine" : `${nodes} of a cluster`;
  throw new ToolError(
    Exit.udbRequest,
    `${database} is on disk for ${servers} on ${place}, and this pool would differ; ` +
      `use the same cluster size and --ports, or erase it with ess drop database ${database}`,
  );
}

export function eraseJournals(database: string): void {
  using claims = new DisposableStack();
  const journals = journalsOf(database);
  for (const { path } of journals) {
    if (claims.use(claim(path)) !== undefined) continue;
    throw new ToolError(Exit.udbRequest, `a server is using ${path}; run ess udbd stop first`);
  }
  for (const { path, folder } of journals) {
    removeFile(path);
    removeOrphans(folder, stemOf(path));
  }
}
