const PREFIXES = ["", "k", "M", "G", "T", "P"];

/** A quantity in thousands, millions and so on, so that it rounds to at most three digits. */
export function withPrefix(quantity: number): { value: number; prefix: string } {
  let value = quantity;
  let power = 0;
  for (; value >= 999.5 && power < PREFIXES.length - 1; power++) value /= 1000;
  return { value, prefix: PREFIXES[power] };
}
