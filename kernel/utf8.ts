// Checking that text is UTF-8. Runs of ASCII are passed over 32 bytes at a time.

function isContinuation(at: usize): bool {
  return (load<u8>(at) & 0xc0) == 0x80;
}

/** The length of the character of two bytes or more at `at`, or 0 if it is malformed. */
function characterLength(at: usize): usize {
  const first = load<u8>(at);
  const second = load<u8>(at, 1);
  if (first < 0xc2 || first > 0xf4 || !isContinuation(at + 1)) return 0;
  if (first < 0xe0) return 2;
  // Overlong forms, surrogates, and what lies beyond Unicode.
  if ((first == 0xe0 && second < 0xa0) || (first == 0xed && second > 0x9f)) return 0;
  if ((first == 0xf0 && second < 0x90) || (first == 0xf4 && second > 0x8f)) return 0;
  if (!isContinuation(at + 2)) return 0;
  if (first < 0xf0) return 3;
  return isContinuation(at + 3) ? 4 : 0;
}

/** The address of the first byte in the range that starts no character of UTF-8, or `end`. */
export function findInvalidUtf8(at: usize, end: usize): usize {
  while (at < end) {
    const high = i8x16.bitmask(v128.load(at)) | (i8x16.bitmask(v128.load(at, 16)) << 16);
    if (high == 0) {
      at += 32;
      continue;
    }
    for (at += ctz(high); at < end && load<u8>(at) >= 0x80;) {
      const length = inline.always(characterLength(at));
      if (length == 0 || at + length > end) return at;
      at += length;
    }
  }
  return end;
}
