import fc from "fast-check";
import { expect, test } from "vitest";
import { fitToMemory } from "./memory-fit";

const facts = { kind: "chat", trainedContext: 131_072, weightBytes: 4e9, fixedBytes: 2e8, bytesPerToken: 128_000 };

test.each([
  [24e9, undefined, { contextSize: 16_384, sequences: 2, fits: true }],
  [9e9, undefined, { contextSize: 8192, sequences: 2, fits: true }],
  [4.6e9, undefined, { contextSize: 2048, sequences: 1, fits: true }],
  [4.3e9, undefined, { fits: false }],
  [24e9, 65_536, { contextSize: 65_536, fits: true }],
  [9e9, 65_536, { contextSize: 32_768, sequences: 1, fits: true }],
])("with %d bytes and a wish for %s tokens, the plan is %j", (budget, wanted, plan) =>
  expect(fitToMemory(facts, budget, wanted)).toMatchObject(plan),
);

test("a plan that fits stays within the memory and the model's training", () =>
  fc.assert(
    fc.property(fc.integer({ min: 4.5e9, max: 1e11 }), fc.integer({ min: 256, max: 1e6 }), (budget, trainedContext) => {
      const { contextSize, sequences, fits } = fitToMemory({ ...facts, trainedContext }, budget);
      expect(contextSize).toBeLessThanOrEqual(trainedContext);
      expect(4.2e9 + contextSize * sequences * facts.bytesPerToken <= budget).toBe(fits);
    }),
  ));
