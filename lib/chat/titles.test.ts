import { expect, test } from "vitest";
import { titleInput } from "@/lib/conversations/conversations";
import { cleanTitle, titleFromPrompt } from "./titles";

test.each([
  ['"Bread tips"', "Bread tips"],
  ["**Title: Bread tips**\n\nHope that helps!", "Bread tips"],
  ["Here is a title:\n\n“Bread tips”.", "Bread tips"],
  ["《周末计划》", "周末计划"],
  ["Why C# isn't C", "Why C# isn't C"],
  ["word ".repeat(40), undefined],
  [" ", undefined],
])("the answer %j gives the title %j", (answer, title) => expect(cleanTitle(answer)).toBe(title));

test("a first message is cut between words, and never inside a character", () => {
  expect(titleFromPrompt(`\n Plan\ta ${"lovely ".repeat(30)}`)).toBe(`Plan a${" lovely".repeat(7)}…`);
  const families = titleFromPrompt("👨‍👩‍👧".repeat(100));
  expect(families).toMatch(/^(👨‍👩‍👧)+…$/);
  expect(titleInput.safeParse(families).success).toBe(true);
});
