/** Writes small databases in the MaxMind format. */

const encoder = new TextEncoder();
const [STRING, UINT32, MAP, ARRAY] = [2, 6, 7, 11];

/** Strings must be under 29 bytes, and numbers under 256. */
function encoded(value) {
  if (typeof value === "number") return [UINT32 << 5 | 1, value];
  if (typeof value === "string") {
    const text = encoder.encode(value);
    return [STRING << 5 | text.length, ...text];
  }
  if (Array.isArray(value)) return [value.length, ARRAY - MAP, ...value.flatMap(encoded)];
  const entries = Object.entries(value);
  return [MAP << 5 | entries.length, ...entries.flat().flatMap(encoded)];
}

function nodeBytes(sides, recordSize) {
  const [left, right] = sides.map((record) => [0, 0, record >> 8, record & 255]);
  if (recordSize === 32) return [...left, ...right];
  return [...left.slice(1), ...right.slice(recordSize === 28 ? 0 : 1)];
}

/** A database of IPv6 and IPv4. Each of `networks` is its leading bits as text, and its record. */
export function mmdb(networks, recordSize = 24) {
  const nodes = [[]];
  const data = [];
  for (const [bits, record] of networks) {
    let node = nodes[0];
    for (const bit of bits.slice(0, -1)) node = nodes[node[bit] ??= nodes.push([]) - 1];
    node[bits.at(-1)] = { offset: data.length };
    data.push(...encoded(record));
  }
  const count = nodes.length;
  const recordOf = (side = count) => typeof side === "number" ? side : count + 16 + side.offset;
  const metadata = { node_count: count, record_size: recordSize, ip_version: 6, build_epoch: 0 };
  return new Uint8Array([
    ...nodes.flatMap(([left, right]) => nodeBytes([recordOf(left), recordOf(right)], recordSize)),
    ...new Uint8Array(16),
    ...data,
    ...[0xab, 0xcd, 0xef, ...encoder.encode("MaxMind.com")],
    ...encoded(metadata),
  ]);
}
