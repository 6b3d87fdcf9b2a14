import { Attributes } from "../../../core/cli/_attributes.ts";
import { sourceOver } from "../../../core/formats/_detect/sample.ts";
import { INPUT_ATTRIBUTES } from "../../../core/formats/_input_help.ts";
import { planSources } from "../../../core/formats/_input_plan.ts";
import { profileInputs } from "../../../core/profile/_profile_input.ts";
import { fc } from "../../support/property.ts";

export function planText(text, attributes, fields = []) {
  const [plan] = planSources(["test"], new Attributes(attributes, INPUT_ATTRIBUTES), fields);
  return { ...plan, open: () => Promise.resolve(sourceOver(new TextEncoder().encode(text))) };
}

export function profileText(text, attributes = ["csv", "notitle", "qui"]) {
  const source = { ...planText(text, attributes), limit: Infinity };
  return profileInputs([source], { threads: 1, verbose: false });
}

export function csvOf(rows) {
  const cell = (text) => /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

const pieces = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });
const nearPowers = fc.tuple(
  fc.constantFrom("", "-"),
  fc.constantFrom(31n, 32n, 53n, 63n, 64n),
  fc.bigInt(-2n, 2n),
).map(([sign, bits, offset]) => `${sign}${2n ** bits + offset}`);

/** The sorts of text that a column may hold. */
export const CELLS = [
  fc.nat(9).map(String),
  fc.integer().map(String),
  fc.bigInt(-(2n ** 64n), 2n ** 65n).map(String),
  nearPowers,
  fc.double().map(String),
  fc.tuple(fc.integer(), fc.nat(19)).map(([value, digits]) => (value / 7).toFixed(digits)),
  fc.ipV4(),
  fc.ipV6(),
  fc.constantFrom("", "-", " ", " 7 ", "007", "-0", "+5", "inf", "-NaN", "1e400", "::", "10:05:03"),
  pieces("0", "1", "25", "255", "9999999", ".", ".", "-"),
  pieces("0", "1", "e", "E", "f", ".", ":", "-", "+", "inf", "inity", "%", "x"),
  pieces("a", "é", '"', ",", "\n", " ", "1", "b".repeat(100)),
];
