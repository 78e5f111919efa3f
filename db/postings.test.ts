import fc from "fast-check";
import { expect, test } from "vitest";
import { BUCKETS, bucketOf, decodeBucket, encodeBucket, placesOf, PostingsBuilder } from "./postings";

test("a bucket has the bytes that stored packs hold", () => {
  const postings = new Map([
    [-2, [0, 1, 129]],
    [256, [20_000]],
  ]);
  expect(encodeBucket(postings).toString("hex")).toBe("feffffff0101800100" + "00010000a19c0100");
  expect(decodeBucket(encodeBucket(postings))).toEqual(postings);
  expect([0, 2 ** 22, -1].map(bucketOf)).toEqual([0, 1, 1023]);
});

test("each token is found in just the texts that have it", () => {
  const token = fc.oneof(fc.integer(), fc.integer({ min: -3, max: 3 }));
  const texts = fc.array(fc.array(token, { maxLength: 8 }), { maxLength: 600, size: "max" });
  fc.assert(
    fc.property(texts, (lists) => {
      const builder = new PostingsBuilder();
      for (const tokens of lists) builder.add(tokens);
      const buckets = Array.from({ length: BUCKETS }, (_, bucket) => builder.take(bucket));
      for (const sought of new Set([4, ...lists.flat()]))
        expect(placesOf(buckets[bucketOf(sought)], sought)).toEqual(
          [...lists.keys()].filter((place) => lists[place].includes(sought)),
        );
    }),
    { seed: 1, numRuns: 10 },
  );
});
