import { expect, test } from "vitest";
import { splitTyped } from "./split-typed";

test.each([
  ["One\n\n\nTwo", [["prose", "One\n\n\nTwo"]]],
  [
    "````md\n```js\n> a\n```\n````\nWhy?",
    [
      ["code", "````md\n```js\n> a\n```\n````"],
      ["prose", "Why?"],
    ],
  ],
  [
    "See:\n```\nnever closed",
    [
      ["prose", "See:"],
      ["code", "```\nnever closed"],
    ],
  ],
  [
    "> a\n>\n> b\n\n>>> print()",
    [
      ["quote", "a\n\nb"],
      ["prose", ">>> print()"],
    ],
  ],
  ["``` starts a block of code", [["prose", "``` starts a block of code"]]],
  ["```SELECT(1);\n```", [["prose", "```SELECT(1);\n```"]]],
  ["Type\n```", [["prose", "Type\n```"]]],
])("%j is split with no word lost", (text, blocks) =>
  expect(splitTyped(text).map(({ kind, text }) => [kind, text])).toEqual(blocks),
);
