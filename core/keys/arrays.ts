/** Large typed arrays outside the heap, which grow by doubling and are freed at once. */

type Growable =
  | Uint8Array<ArrayBuffer>
  | Int32Array<ArrayBuffer>
  | Uint32Array<ArrayBuffer>
  | Float64Array<ArrayBuffer>;

/** Gives an array's memory back now, without waiting for a collection. It must not be used again. */
export function free(array: Growable): void {
  array.buffer.transfer(0);
}

/**
 * `array` if it has `length` elements, or else a longer copy, padded with zeros. The padding takes
 * no memory until it is written to.
 */
export function grown<Array extends Growable>(array: Array, length: number): Array {
  if (length <= array.length) return array;
  const kind = array.constructor as new (length: number) => Array;
  const larger = new kind(Math.max(length, array.length * 2));
  larger.set(array);
  free(array);
  return larger;
}

/** A copy that passes to other threads without being copied again. It cannot grow or be freed. */
export function shared<Array extends Growable>(array: Array): Array {
  const kind = array.constructor as new (buffer: SharedArrayBuffer) => Array;
  const copy = new kind(new SharedArrayBuffer(array.byteLength));
  copy.set(array);
  return copy;
}

/** The numbers from 0 up to `count`. */
export function identityOrder(count: number): Int32Array<ArrayBuffer> {
  const order = new Int32Array(count);
  for (let index = 0; index < count; index++) order[index] = index;
  return order;
}
