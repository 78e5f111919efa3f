import { expect, test } from "vitest";
import { finishedWords } from "./finished-words";

test.each([
  ["one tw", "one "],
  ["one two ", "one two "],
  ["don'", ""],
  ["a\nb", "a\n"],
  ["今天天气", "今天"],
  [`a ${"x".repeat(201)}`, `a ${"x".repeat(201)}`],
])("of %j, %j is finished", (text, finished) => expect(finishedWords(text)).toBe(finished));
