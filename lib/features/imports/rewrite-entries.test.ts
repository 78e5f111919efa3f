import fc from "fast-check";
import { expect, test } from "vitest";
import { randomPieces } from "@/testing/fixtures/pieces";
import { rewriteEntries } from "./rewrite-entries";

const entries = fc.array(fc.record({ value: fc.jsonValue({ stringUnit: "grapheme" }) }), { maxLength: 4 });
const message = fc.record({ text: fc.json(), parts: entries, usage: fc.record({ steps: fc.nat() }), calls: entries });

async function rewritten(text, seed, bounds) {
  const rewrite = async (list, entry) => Buffer.from(`{"${list}":${entry}}`);
  const pieces = rewriteEntries(randomPieces(Buffer.from(text), seed, 9), { ...bounds, rewrite });
  return Buffer.concat(await Array.fromAsync(pieces)).toString();
}

test("exactly the entries of the messages' lists are rewritten, however the text is spaced and cut", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(message, { maxLength: 4 }), fc.nat(3), async (messages, indent) => {
      const text = JSON.stringify({ before: messages, messages, after: messages }, null, indent);
      const expected = JSON.parse(text);
      for (const each of expected.messages)
        for (const list of ["parts", "calls"]) each[list] = each[list].map((entry) => ({ [list]: entry }));
      expect(JSON.parse(await rewritten(text, indent, { minBytes: 0, maxBytes: Infinity }))).toEqual(expected);
    }),
  );
});

test("entries outside the bounds, and a text that is cut off, come out as they went in", async () => {
  const entryOf = (length) => `{"a":"${"x".repeat(length)}"}`;
  const small = entryOf(1);
  const fitting = entryOf(20);
  const large = entryOf(80);
  const text = (middle) => `{"messages":[{"parts":[${small},${middle},${large},{"a":"cut off in an entry`;
  expect(await rewritten(text(fitting), 1, { minBytes: 20, maxBytes: 40 })).toBe(text(`{"parts":${fitting}}`));
});
