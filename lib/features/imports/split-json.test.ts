import fc from "fast-check";
import { expect, test } from "vitest";
import { randomPieces } from "@/testing/fixtures/pieces";
import { splitJson } from "./split-json";

test("any array comes out element by element, however it is spaced, encoded and cut", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.jsonValue({ stringUnit: "grapheme" })),
      fc.nat(3),
      fc.constantFrom("utf8", "utf16le"),
      async (values, indent, encoding) => {
        const text = JSON.stringify(values, null, indent);
        const bytes = Buffer.from(`\uFEFF${text}`, encoding);
        const items = await Array.fromAsync(
          splitJson([bytes.subarray(0, 4), ...randomPieces(bytes.subarray(4), indent, 9)]),
        );
        expect(items.map(({ value }) => value)).toEqual(JSON.parse(text));
      },
    ),
  );
});
