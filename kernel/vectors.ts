// Constant vectors. V8 builds a literal one anew at each use, in three instructions, but takes one
// from a fixed address in a single load.

const EVERY_BYTE = memory.data(256 * 16, 16);
for (let byte = 0; byte < 256; byte++) v128.store(EVERY_BYTE + byte * 16, i8x16.splat(byte as i8));

/** `byte` in all 16 lanes. */
export function every(byte: u8): v128 {
  return v128.load(EVERY_BYTE + usize(byte) * 16);
}
