// Tables of powers, and the layout of a double, for reading and printing numbers.

export const FRACTION_BITS = 52;
export const HIDDEN_BIT: u64 = 0x10000000000000;
export const EXPONENT_BIAS = 1023;

// deno-fmt-ignore
const FIVES = memory.data<u64>([
  1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625,
  1220703125, 6103515625, 30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125,
  95367431640625, 476837158203125, 2384185791015625, 11920928955078125, 59604644775390625,
  298023223876953125, 1490116119384765625, 7450580596923828125,
]);

/** 5^exponent, for exponents from 0 to 27. */
export function powerOfFive(exponent: i32): u64 {
  return load<u64>(exponent << 3, FIVES);
}

/** 10^exponent, for exponents from 0 to 19. */
export function powerOfTen(exponent: i32): u64 {
  return powerOfFive(exponent) << exponent;
}

const LOWEST_DECADE = -11;
/** The highest power of ten that a double holds exactly. */
export const HIGHEST_DECADE = 22;

// deno-fmt-ignore
const DECADES = memory.data<f64>([
  1.0000000000000001e-11, 1e-10, 1e-9, 1e-8, 1.0000000000000001e-7, 1.0000000000000002e-6, 1e-5,
  1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13,
  1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
]);

/** The least double that is not below 10^exponent, for exponents from -11 to 22. */
export function decade(exponent: i32): f64 {
  return load<f64>((exponent - LOWEST_DECADE) << 3, DECADES);
}

/** The 53-bit integer that a normal double is, apart from its sign and a power of two. */
export function significandOf(bits: u64): u64 {
  return (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
}

/** The power of two that multiplies the significand of a positive, normal double. */
export function scaleOf(bits: u64): i32 {
  return ((bits >> FRACTION_BITS) as i32) - EXPONENT_BIAS - FRACTION_BITS;
}
