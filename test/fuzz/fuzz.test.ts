import { describe, expect, test } from "vitest";
import { runRound, same } from "./target.ts";
import { TARGETS } from "./targets.ts";

// The targets switch engines themselves, so the two runs of this file take different seeds.
const seeds = process.env.TEST_ENGINE === "wasm" ? [1, 2] : [3, 4];

describe.each(TARGETS)("fuzzing $name", { tags: ["sweep"] }, (target) => {
  test.each(seeds)("finds nothing from seed %d", async (seed) => {
    const { values, find } = await runRound(target, seed);
    expect(find).toBeUndefined();
    expect(values).toBeGreaterThan(0);
  });
});

test.each([
  [[1], [1, 2]],
  [{ a: [{ b: "c" }] }, { a: [{ b: "d" }] }],
  [{ a: 1 }, { a: 1, b: 2 }],
  [{ a: undefined }, { b: 1 }],
  [[], {}],
  [null, {}],
])("same tells %j from %j", (a, b) => {
  expect(() => same(a, b)).toThrow();
  expect(() => same(b, a)).toThrow();
});

test("a round gives the input that failed, and the same one for the same seed", async () => {
  const target = { inputs: 100, generate: (random) => random.below(1000), check: async (n) => same(n < 900, true) };
  const { find } = await runRound(target, 1);
  expect(find.input).toBeGreaterThanOrEqual(900);
  expect((await runRound(target, 1)).find.input).toBe(find.input);
});
