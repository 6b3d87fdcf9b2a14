/** Makes cases from samples. A case is a list of texts, such as the words of a command. */
import { Random } from "../random.ts";

export type Parts = readonly string[];

/** Numbers at the edges of the types and limits. */
const NUMBERS = `0 1 -1 -0 00 99 256 1025 65535 65536 2147483647 2147483648 -2147483649 4294967295
  4294967296 999999999999999 9007199254740993 9223372036854775807 -9223372036854775808
  18446744073709551615 18446744073709551616 1e308 1e999 5e-324 .5 0x7f nan inf`.split(/\s+/);
const ODDITIES = [
  ..."\0\t\n\r \"'\\%$&()*+,-.:;<=>?@[]^{|}~!#\x7f\x80\xc3\xff",
  ...["\r\n", "\xef\xbb\xbf", "\xff\xfe", "\xff\xff\xff\x7f", "\xff\xff\xff\xff", "\0\0\0\0", "😀"],
  // Every JavaScript object seems to have these.
  ...["constructor", "__proto__", "toString"],
];
const REPEATS = [2, 2, 3, 5, 70, 600, 3000];
const LONGEST_PART = 20_000;
/** Each output of a command takes a megabyte, and thousands of them would use up the heap. */
const MOST_PARTS = 600;
const TOKEN = /\w+|[^]/g;

/** Drops, repeats or replaces a run of items, or adds others. `donor` gives items from elsewhere. */
function edit(items: Parts, donor: () => Parts, random: Random): Parts {
  const start = random.below(items.length + 1);
  const run = items.slice(start, start + 1 + random.skewedBelow(4));
  const edits = [
    () => [],
    () => Array<Parts>(random.pick(REPEATS)).fill(run).flat(),
    donor,
    () => [...donor(), ...run],
  ];
  return [...items.slice(0, start), ...random.pick(edits)(), ...items.slice(start + run.length)];
}

function someOf(items: Parts, random: Random): Parts {
  const start = random.below(items.length);
  return items.slice(start, start + 1 + random.skewedBelow(6));
}

/** Replaces one match of `pattern`, if there is any. */
function replaceOne(text: string, pattern: RegExp, other: string, random: Random): string {
  const match = random.pick([...text.matchAll(pattern)]);
  if (match === undefined) return text + other;
  return text.slice(0, match.index) + other + text.slice(match.index + match[0].length);
}

function mutateText(text: string, donorText: string, random: Random): string {
  const editTokens = (donor: () => Parts) => edit(text.match(TOKEN) ?? [], donor, random).join("");
  return random.pick([
    () => editTokens(() => someOf(donorText.match(TOKEN) ?? [], random)),
    () => editTokens(() => [random.pick(ODDITIES)]),
    () => replaceOne(text, /\d+/g, random.pick(NUMBERS), random),
    () => replaceOne(text, /\w+/g, random.pick(donorText.match(/\w+/g) ?? ODDITIES), random),
    () => replaceOne(text, /\w+/g, random.pick(ODDITIES.slice(-3)), random),
    () => replaceOne(text, /[^]/g, random.pick(ODDITIES), random),
    () => replaceOne(text, /[^]/g, String.fromCharCode(random.below(256)), random),
    () => text.slice(0, random.below(text.length)),
  ])().slice(0, LONGEST_PART);
}

function mutate(parts: Parts, samples: readonly Parts[], random: Random): Parts {
  const donor = random.pick(samples);
  const isCommand = samples[0][0].startsWith("-");
  if (isCommand && (parts.length === 0 || random.below(3) === 0)) {
    return edit(parts, () => someOf(donor, random), random).slice(0, MOST_PARTS);
  }
  // Outside a command each part has its own meaning, and the last is the one that matters most.
  const last = parts.length - 1;
  const index = isCommand || random.below(4) === 0 ? random.below(parts.length) : last;
  const donorText = isCommand ? random.pick(donor) : donor[index];
  return parts.with(index, mutateText(parts[index], donorText, random));
}

/** The case with this number. The first ones are the samples as they stand. */
export function caseOf(samples: readonly Parts[], seed: number, number: number): Parts {
  if (number < samples.length) return samples[number];
  const random = new Random(new Random(seed).below(2 ** 32) ^ Math.imul(number, 0x2c1b3c6d));
  let parts = random.pick(samples);
  for (let left = random.skewedBelow(4); left >= 0; left--) parts = mutate(parts, samples, random);
  return parts;
}
