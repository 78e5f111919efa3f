import { expect, test } from "vitest";
import { LoopDetector } from "./loop-detector";

function lengthAtLoop(text) {
  const detector = new LoopDetector();
  const index = [...text].findIndex((character) => detector.push(character));
  return index === -1 ? undefined : index + 1;
}

const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("");

test.each([
  ["a character", "!".repeat(9000), 1200],
  ["a sentence, after a sound start", `Here is why. ${"It is good, because it is good. ".repeat(300)}`, 1300],
  ["a paragraph", numbered(50, (index) => `word ${index}, `).repeat(20), 1800],
])("%s that comes again and again is found soon", (_, text, length) => expect(lengthAtLoop(text)).toBe(length));

test.each([
  ["a numbered list of one sentence", numbered(500, (index) => `${index}. I will not talk in class.\n`)],
  ["a table with many like rows", `| a | b |\n${"| 0 | 0 |\n".repeat(100)}That is all.`],
  ["a chorus that is sung three times", numbered(60, (index) => `la ${index} `).repeat(3)],
])("%s is no loop", (_, text) => expect(lengthAtLoop(text)).toBeUndefined());
