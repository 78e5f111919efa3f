import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonPieces } from "./json-pieces";

test("the pieces join to exactly what JSON.stringify writes", () => {
  const values = fc.oneof(fc.jsonValue(), fc.constant({ gone: undefined, list: [undefined, {}], at: new Date(0) }));
  fc.assert(
    fc.property(values, fc.nat(4), fc.constantFrom(0, 2), (value, depth, indent) => {
      expect([...jsonPieces(value, depth, indent)].join("")).toBe(JSON.stringify(value, null, indent));
    }),
    { seed: 19, numRuns: 500 },
  );
});
