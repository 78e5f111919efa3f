import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOfSlices, cutSlices, SLICE_BYTES } from "./slices";

test("slices are the whole text, whichever stretches they are read in", () => {
  const runs = fc.array(fc.tuple(fc.constantFrom("a", "é", "长", "👩", "a b", "a,b\n"), fc.nat(600)), { minLength: 1 });
  const property = fc.property(runs, fc.integer({ min: 1, max: 4 }), (given, step) => {
    const text = given.map(([piece, count]) => piece.repeat(count)).join("");
    const bytes = Buffer.from(text);
    const count = Math.ceil(bytes.length / SLICE_BYTES);
    const slices = [];
    for (let from = 0; from < count; from += step) {
      const to = Math.min(count, from + step);
      slices.push(...cutSlices(bytes.subarray(...bytesOfSlices(from, to, bytes.length)), from, to, bytes.length));
    }
    expect(slices.join("")).toBe(text);
    expect(slices.filter((slice) => slice === "" || Buffer.byteLength(slice) > SLICE_BYTES * 1.5)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
