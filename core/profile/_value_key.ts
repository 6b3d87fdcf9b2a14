/** Values as keys that compare as unsigned integers, as kernel/value_kind.ts describes them. */
import { Kind, kindOf } from "../formats/mod.ts";
import { allocate, KEYLESS, view } from "../memory/mod.ts";
import { IPV4_SIZE, IPV6_SIZE, parseAddress, parseDouble, parseInteger } from "../values/mod.ts";

const SIGN_BIT = 1n << 63n;
const HIGHEST_KEY = 2n ** 64n - 1n;

const room = allocate(IPV6_SIZE).start;

function keyOf(kind: Kind, start: number, end: number): bigint | undefined {
  if (kind === Kind.blank || kind === Kind.string) return undefined;
  if (kind === Kind.address) {
    const isIpv4 = parseAddress(start, end, room) === room + IPV4_SIZE;
    return isIpv4 ? BigInt(view.getUint32(room)) : undefined;
  }
  if (kind !== Kind.float) {
    const value = BigInt(parseInteger(start, end)!);
    return value < 0n ? -value : value;
  }
  const value = parseDouble(start, end)!;
  if (!Number.isFinite(value)) return undefined;
  view.setFloat64(room, value);
  const bits = view.getBigUint64(room);
  return bits ^ (bits < SIGN_BIT ? SIGN_BIT : HIGHEST_KEY);
}

/** What the kernel calls for a cell that it has no fast way for. */
export function classify(start: number, end: number, keyAddress: number): number {
  const kind = kindOf(start, end);
  const key = keyOf(kind, start, end);
  if (key === undefined) return kind + KEYLESS;
  view.setBigUint64(keyAddress, key, true);
  return kind;
}

/** The value that a key stands for. An address's is its number. */
export function valueOf(kind: Kind, key: bigint): number | bigint {
  if (kind !== Kind.float) return kind >= Kind.negative31 && kind <= Kind.negative63 ? -key : key;
  view.setBigUint64(room, key ^ (key < SIGN_BIT ? HIGHEST_KEY : SIGN_BIT));
  return view.getFloat64(room);
}
