/** Exact oracles and generators for the tests of numbers. */
import { allocate, bytes } from "../../../core/memory/_heap.ts";
import { textOf } from "../../../core/memory/_text.ts";
import { assert } from "../../support/assert.ts";
import { onHeap } from "../../support/heap.ts";
import { fc } from "../../support/property.ts";

/** A bigint in the form that an `Integer` must have. */
export function asInteger(value) {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function inDomain(value) {
  return value >= -(2n ** 63n) && value < 2n ** 64n;
}

const around = (centre) => [-2n, -1n, 0n, 1n, 2n].flatMap((by) => [centre + by, by - centre]);
const powersOfTwo = [0n, 26n, 27n, 31n, 32n, 52n, 53n, 62n, 63n, 64n].map((bits) => 2n ** bits);

/** Bigints around the edges of the representations, some just outside 64 bits. */
export const EDGES = powersOfTwo.flatMap(around);
export const DECIMAL_EDGES = Array.from({ length: 21 }, (_, n) => 10n ** BigInt(n)).flatMap(around);

const anyLength = fc.noBias(
  fc.tuple(fc.bigInt(-(2n ** 64n), 2n ** 64n), fc.bigInt(0n, 64n)).map(([n, by]) => n >> by),
);
export const bigints = fc.oneof(anyLength, fc.constantFrom(...EDGES, ...DECIMAL_EDGES));

const double = new DataView(new ArrayBuffer(8));

export function bitsOf(value) {
  double.setFloat64(0, value);
  return double.getBigUint64(0);
}

export function fromBits(bits) {
  double.setBigUint64(0, bits);
  return double.getFloat64(0);
}

/** A double and the two on each side of it. */
export function neighbours(value) {
  return [-2n, -1n, 0n, 1n, 2n].map((by) => fromBits(bitsOf(value) + by));
}

/** Every double, and every half way point between two, is a whole number of 10^-DECIMALS. */
export const DECIMALS = 1075;
const FIVES = 5n ** BigInt(DECIMALS);

/** The exact value of a positive double's bits, in units of 10^-DECIMALS. */
export function exactValue(bits) {
  const biased = bits >> 52n;
  const fraction = bits % 2n ** 52n;
  return (biased === 0n ? fraction * 2n : (fraction + 2n ** 52n) << biased) * FIVES;
}

/** C's %g of a finite double other than zero, from its whole decimal expansion. */
export function exactGeneral(value, precision) {
  const all = String(exactValue(bitsOf(Math.abs(value))));
  const kept = BigInt(all.slice(0, precision));
  const dropped = all.slice(precision).replace(/0+$/, "");
  const rounded = String(dropped > "5" || (dropped === "5" && kept % 2n) ? kept + 1n : kept);
  const exponent = all.length - DECIMALS - 1 + rounded.length - precision;
  const sign = value < 0 ? "-" : "";
  const point = (text, at) => `${text.slice(0, at)}.${text.slice(at)}`.replace(/\.?0*$/, "");
  if (exponent < -4 || exponent >= precision) {
    const size = String(Math.abs(exponent)).padStart(2, "0");
    return `${sign}${point(rounded, 1)}e${exponent < 0 ? "-" : "+"}${size}`;
  }
  if (exponent < 0) return sign + point("0".repeat(-exponent) + rounded, 1);
  return sign + point(rounded, exponent + 1);
}

const fraction = fc.bigInt(0n, 2n ** 52n - 1n);
const withExponents = (low, high) =>
  fc.tuple(fc.bigInt(low, high), fraction).map(([biased, rest]) => fromBits(biased << 52n | rest));
const magnitudes = fc.oneof(
  withExponents(0n, 2046n),
  withExponents(980n, 1090n),
  // Short decimals, as in prices, and short binary fractions, which make ties.
  fc.tuple(fc.nat(1e7), fc.nat(9)).map(([digits, decimals]) => digits / 10 ** decimals),
  fc.tuple(fraction, fc.nat(50), fc.nat(30)).map(([n, cut, by]) =>
    Number(n >> BigInt(cut)) / 2 ** by
  ),
);

/** Finite doubles other than zero. */
export const floats = fc.noBias(
  fc.tuple(magnitudes, fc.constantFrom(1, -1)).map(([size, sign]) => size * sign).filter(Boolean),
);

/** Puts text on the heap between bytes that would change its meaning if they were read. */
export function amid(text, neighbour = "7") {
  const [start, end] = onHeap(neighbour + text + neighbour.repeat(8));
  return [start + neighbour.length, end - 8 * neighbour.length];
}

const out = allocate(4096).start;
const UNTOUCHED = 0xff;

/** What `print` writes, once it is known to stay within `room` and 32 bytes past its text. */
export function printed(print, room) {
  bytes.fill(UNTOUCHED, out, out + room + 64);
  const end = print(out);
  assert.ok(end >= out && end <= out + room);
  const beyond = bytes.subarray(Math.min(end + 32, out + room), out + room + 64);
  assert.ok(beyond.every((byte) => byte === UNTOUCHED));
  return textOf(out, end);
}
