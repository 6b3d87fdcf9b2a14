/** The objects that a table's name in S3 stands for. */
import { Glob, S3Datastore } from "../catalog/mod.ts";
import { parseObjectName, S3_PREFIX } from "../io/mod.ts";

function depthOf(key: string): number {
  return key.split("/").length;
}

/** As among files, a wildcard matches no `/`, and an object with just this name comes first. */
export async function matchingObjects(pattern: string): Promise<string[]> {
  const { bucket, key } = parseObjectName(pattern);
  if (!/[*?[]/.test(key)) return [pattern];
  const glob = new Glob(key);
  const source = S3_PREFIX + bucket;
  const files = await new S3Datastore(source).list(glob.prefix, {
    wants: (path) =>
      !path.endsWith("/") && depthOf(path) === depthOf(key) && (path === key || glob.matches(path)),
    enters: (folder) =>
      depthOf(folder) <= depthOf(key) && (key.startsWith(folder) || glob.mayMatchIn(folder)),
  });
  const names = files.map(({ path }) => `${source}/${path}`).sort();
  return names.includes(pattern) ? [pattern] : names;
}
