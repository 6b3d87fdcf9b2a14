/** Shares files among nodes by size. */
import type { StoredFile } from "../catalog/mod.ts";

/**
 * For each node, the indexes of its files, in order. The largest file goes first, always to the node
 * with least so far, so no two shares differ by more than one file's size. `mayTake` narrows the
 * choice, and must leave each file a node.
 */
export function shareBySize(
  files: readonly StoredFile[],
  nodeCount: number,
  mayTake: (node: number, file: number) => boolean = () => true,
): number[][] {
  const shares = Array.from({ length: nodeCount }, () => ({ bytes: 0, indexes: [] as number[] }));
  const bySize = [...files.keys()].sort((first, second) => files[second].size - files[first].size);
  for (const index of bySize) {
    const least = shares.filter((_, node) => mayTake(node, index))
      .reduce((least, share) => share.bytes < least.bytes ? share : least);
    // An empty file still takes a command's start.
    least.bytes += Math.max(files[index].size, 1);
    least.indexes.push(index);
  }
  return shares.map(({ indexes }) => indexes.sort((first, second) => first - second));
}
