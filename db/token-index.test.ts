import fc from "fast-check";
import { expect, test } from "vitest";
import { terms } from "./token-index";

test("terms are the unsigned decimals that stored indexes hold", () => {
  expect(terms([0, -1, 1_000_000_000, 7])).toBe("0 4294967295 1000000000 7");
  fc.assert(
    fc.property(fc.array(fc.integer()), (tokens) => terms(tokens) === tokens.map((token) => token >>> 0).join(" ")),
    { seed: 1 },
  );
});
