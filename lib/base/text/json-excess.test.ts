import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonExcess } from "./json-excess";
import { nestsTooDeep } from "./nesting";

test("the depth of a text is that of its value, whatever its strings hold", () => {
  const tricky = fc.string({ unit: fc.constantFrom(...'"\\[]{}a') });
  fc.assert(
    fc.property(fc.array(tricky, { minLength: 98, maxLength: 103 }), (texts) => {
      const value = texts.reduce<unknown>((inner, text, index) => (index % 2 ? [text, inner] : { [text]: inner }), 0);
      expect(jsonExcess(JSON.stringify(value)) !== undefined).toBe(nestsTooDeep(value));
    }),
  );
});

test("a string that never ends is left for the parser to refuse", () => {
  expect(jsonExcess(`["${"[".repeat(200)}`)).toBe(undefined);
});
