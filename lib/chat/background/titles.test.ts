import { expect, test } from "vitest";
import { titleInput } from "@/lib/conversations/conversations";
import { cleanTitle, isTitleOf, titleFromPrompt } from "./titles";

test.each([
  ['"Bread tips"', "Bread tips"],
  ["**Title: Bread tips**\n\nHope that helps!", "Bread tips"],
  ["Here is a title:\n\n“Bread tips”.", "Bread tips"],
  ["《周末计划》", "周末计划"],
  ["Why C# isn't C", "Why C# isn't C"],
  ["word ".repeat(40), undefined],
  ["<title>Bread tips</title>", "Bread tips"],
  ["```python\nclass Node:", undefined],
  [" ", undefined],
])("the answer %j gives the title %j", (answer, title) => expect(cleanTitle(answer)).toBe(title));

test.each([
  ["Capital of France", "What is the capital of France?", true],
  ["Reversing a Linked List", "Write a python function that reverses a linked list", true],
  ["周末计划", "帮我做一个周末的计划", true],
  ["Paris", "What is the capital of France?", false],
  ["Knock Knock Joke", "Tell me a joke", false],
  ["How do I cook rice?", "Wie koche ich Reis?", false],
])("whether a small model's %j is a title of %j: %s", (title, message, isTitle) =>
  expect(isTitleOf(title, message)).toBe(isTitle),
);

test("a first message is cut between words, and never inside a character", () => {
  expect(titleFromPrompt(`\n Plan\ta ${"lovely ".repeat(30)}`)).toBe(`Plan a${" lovely".repeat(7)}…`);
  const families = titleFromPrompt("👨‍👩‍👧".repeat(100));
  expect(families).toMatch(/^(👨‍👩‍👧)+…$/);
  expect(titleInput.safeParse(families).success).toBe(true);
});
