import { encode, textOf } from "../../../core/memory/_text.ts";
import { compileRegex } from "../../../core/patterns/regex.ts";
import { assert } from "../../support/assert.ts";
import { onHeap } from "../../support/heap.ts";
import { fc } from "../../support/property.ts";

/** Compiles a string or bytes, with attributes separated by commas. */
export function compile(pattern, attributes = "") {
  const source = typeof pattern === "string" ? encode(pattern) : pattern;
  return compileRegex(source, attributes.split(",").filter(Boolean));
}

/** Puts a subject on the heap between letters, which a matcher must not see. */
export function subject(content) {
  const inner = typeof content === "string" ? encode(content) : content;
  const padded = new Uint8Array(inner.length + 4).fill("a".charCodeAt(0));
  padded.set(inner, 2);
  const [start, end] = onHeap(padded);
  return [start + 2, end - 2];
}

/** The offsets of every group of the first match, or null. Also holds `test` to `search`. */
export function offsets(regex, content, from = 0) {
  const [start, end] = subject(content);
  const tested = from === 0 && regex.test(start, end);
  const found = regex.search(start, end, start + from);
  if (from === 0) assert.equal(tested, found, "test and search disagree");
  return found ? Array.from(regex.groups, (at) => at < 0 ? -1 : at - start) : null;
}

/** The subject with its match in <>, then " " and each group, "-" if unset. Null for no match. */
export function marked(regex, content, from = 0) {
  const found = offsets(regex, content, from);
  if (found === null) return null;
  const [start, end] = subject(content);
  const text = (index) => textOf(start + found[index], start + found[index + 1]);
  let result = `${textOf(start, start + found[0])}<${text(0)}>${textOf(start + found[1], end)}`;
  for (let index = 2; index < found.length; index += 2) {
    result += ` ${found[index] < 0 ? "-" : text(index)}`;
  }
  return result;
}

/** Checks cases of [pattern, subject, marked result, more attributes]. */
export function checkMatches(attributes, cases) {
  for (const [pattern, content, expected, more = ""] of cases) {
    const actual = marked(compile(pattern, `${attributes},${more}`), content);
    assert.deepEqual({ pattern, content, result: actual }, { pattern, content, result: expected });
  }
}

/** Checks cases of [pattern, part of the message, more attributes]. */
export function checkRefusals(attributes, cases) {
  for (const [pattern, message, more = ""] of cases) {
    assert.throws(() => compile(pattern, `${attributes},${more}`), (error) => {
      assert.equal(error.exitCode, 2, error.stack);
      assert.ok(error.message.includes(message), `${error.message} lacks ${message}`);
      return true;
    }, `${pattern} is accepted`);
  }
}

export function textOver(alphabet, maxLength) {
  return fc.string({ unit: fc.constantFrom(...alphabet), maxLength, size: "max" });
}

/** Patterns of the given parts, with groups nested `depth` deep. A wrapper is [open, closers]. */
export function patternsOf(parts, depth) {
  const { atoms, quantifiers, anchors, wrappers } = parts;
  const joined = (...pieces) => fc.tuple(...pieces).map((texts) => texts.join(""));
  const plain = joined(fc.constantFrom(...atoms), fc.constantFrom("", "", "", ...quantifiers));
  const items = [plain, plain, plain, plain];
  if (anchors.length > 0) items.push(fc.constantFrom(...anchors));
  if (depth > 0) {
    const inner = patternsOf(parts, depth - 1);
    const group = fc.oneof(
      ...wrappers.map(([open, closers]) =>
        joined(fc.constant(open), inner, fc.constantFrom(...closers))
      ),
    );
    items.push(group, group);
  }
  const branch = fc.array(fc.oneof(...items), { minLength: 1, maxLength: 3 });
  return fc.array(branch.map((list) => list.join("")), { minLength: 1, maxLength: 2 })
    .map((branches) => branches.join("|"));
}
