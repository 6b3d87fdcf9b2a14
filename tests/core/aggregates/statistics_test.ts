import { Statistics } from "../../../core/aggregates/_statistics.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";

/** Every value in the properties is a whole number of these, so the oracle can use bigints. */
const UNIT = 2 ** -40;

function statisticsOf(values) {
  const statistics = new Statistics();
  statistics.reserve(2);
  statistics.add(new Int32Array(values.length).fill(1), Float64Array.from(values), values.length);
  return statistics;
}

function figuresOf(statistics) {
  const figures = new Float64Array(5);
  statistics.report(1, figures, 0);
  return figures;
}

function merged(parts) {
  const whole = statisticsOf([]);
  for (const part of parts) whole.merge(1, statisticsOf(part).state, 1);
  return whole;
}

function exactFigures(values) {
  const units = values.map((value) => BigInt(value / UNIT));
  const sum = units.reduce((total, value) => total + value);
  const squares = units.reduce((total, value) => total + value * value, 0n);
  const spread = Math.sqrt(Number(BigInt(values.length) * squares - sum * sum));
  const scaled = [Number(sum), Number(sum) / values.length, spread / values.length];
  return [...scaled.map((value) => value * UNIT), Math.min(...values), Math.max(...values)];
}

function assertClose(actual, expected) {
  expected.forEach((value, index) => {
    assert.ok(Math.abs(actual[index] - value) <= Math.abs(value) * 1e-13, `${actual} ${expected}`);
  });
}

const partsAround = (centres) =>
  fc.tuple(centres, fc.constantFrom(UNIT, 2 ** -10, 2 ** 20)).chain(([centre, step]) => {
    const value = fc.integer().map((steps) => centre + steps * step);
    return fc.array(fc.array(value, { minLength: 1, maxLength: 30 }), { minLength: 1 });
  });

Deno.test("the figures are nearly exact, whole or merged, even far from zero", () => {
  check(fc.property(partsAround(fc.constantFrom(0, 1e9, -1e15)), (parts) => {
    assertClose(figuresOf(statisticsOf(parts.flat())), exactFigures(parts.flat()));
    assertClose(figuresOf(merged([[], ...parts, []])), exactFigures(parts.flat()));
  }));
});

Deno.test("reported figures merge into those of the whole", () => {
  check(fc.property(partsAround(fc.constant(0)), (signed) => {
    const parts = signed.map((part, index) => index === 0 ? [0] : part.map(Math.abs));
    const whole = statisticsOf([]);
    for (const part of parts) whole.mergeReport(1, part.length, figuresOf(statisticsOf(part)), 0);
    assertClose(figuresOf(whole), exactFigures(parts.flat()));
  }));
});

Deno.test("cancellation, infinity and nan give the same figures in any grouping", () => {
  const cases = [
    [[2 ** 60, 1, -(2 ** 60), 1], [2, 0.5, Math.sqrt(2 ** 119), -(2 ** 60), 2 ** 60]],
    [[0.1, 0.1, 0.1, 0.1], [0.4, 0.1, 0, 0.1, 0.1]],
    [[1, Infinity, 2], [Infinity, Infinity, NaN, 1, Infinity]],
    [[-Infinity, Infinity], [NaN, NaN, NaN, -Infinity, Infinity]],
    [[1, NaN, 2], [NaN, NaN, NaN, NaN, NaN]],
    [[-0, 0], [0, 0, 0, 0, 0]],
  ];
  const shown = (figures) => Array.from(figures, (value) => Number(value.toPrecision(14)));
  for (const [values, expected] of cases) {
    for (let cut = 0; cut < values.length; cut++) {
      const figures = figuresOf(merged([values.slice(0, cut), values.slice(cut)]));
      assert.deepEqual(shown(figures), shown(expected), `${values} cut at ${cut}`);
    }
  }
});
