import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { chunkTree } from "./chunk-tree";

const textOf = ({ text, children }) => text ?? children.map(textOf).join("");

test("a tree spells its text", () =>
  fc.assert(
    fc.property(fc.string({ unit: "binary", maxLength: 5000, size: "max" }), (text) => {
      expect(textOf(chunkTree(text))).toBe(text);
    }),
  ));

test.each([Infinity, 100])("with a window of %d turns, the 400th request adds about as much as the 100th", (window) => {
  const stored = new Set();
  const added = [];
  const turns = [];
  const store = ({ hash, text, children = [] }) =>
    stored.has(hash)
      ? 0
      : (stored.add(hash), children.reduce((sum, child) => sum + 25 + store(child), text?.length ?? 0));
  for (let turn = 0; turn < 400; turn++) {
    turns.push(createHash("shake256", { outputLength: 500 }).update(String(turn)).digest("hex"));
    added.push(store(chunkTree(`It is ${turn} o'clock. ${turns.slice(-window).join()} The end.`)));
  }
  const sum = (from) => added.slice(from, from + 100).reduce((total, size) => total + size);
  expect(sum(300)).toBeLessThan(1.4 * sum(50));
  expect(sum(300)).toBeLessThan(100 * 5000);
});
