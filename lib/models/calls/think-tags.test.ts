import fc from "fast-check";
import { expect, test } from "vitest";
import { reasoningText, visibleText } from "@/lib/base/message/parts";
import { randomPieces } from "@/testing/fixtures/pieces";
import { ThinkTagSplitter } from "./think-tags";

function split(pieces) {
  const parts = [];
  const splitter = new ThinkTagSplitter((part) => parts.push(part));
  for (const piece of pieces) splitter.push(piece);
  splitter.flush();
  return [reasoningText(parts), visibleText(parts)];
}

test.each([
  [["<thi", "nk>hm</th", "ink>Blue."], "hm", "Blue."],
  [["<think>hm</think>One <think></think>two"], "hm", "One two"],
  [["weighing it</think>Blue."], "weighing it", "Blue."],
  [["\n<think>hm</think>\n\nBlue."], "hm", "Blue."],
  [["Write `<think>` and `</think>` there."], "", "Write `<think>` and `</think>` there."],
  [["```xml\n<think>a</think>\n```\nDone."], "", "```xml\n<think>a</think>\n```\nDone."],
  [["Use the <think> tag, then </think>. So."], "", "Use the <think> tag, then </think>. So."],
  [["<think>never closed"], "never closed", ""],
  [["1 < 2 and <thin ice"], "", "1 < 2 and <thin ice"],
])("%j is split into reasoning and answer, also letter by letter", (pieces, reasoning, answer) => {
  expect(split(pieces)).toEqual([reasoning, answer]);
  expect(split([...pieces.join("")])).toEqual([reasoning, answer]);
});

test("how a text is cut up never changes the result", () => {
  const text = fc
    .array(fc.constantFrom("<think>", "</think>", "`", "```", "~~~", "\n", " ", "a", "<", "- "))
    .map((words) => words.join(""));
  fc.assert(
    fc.property(
      text,
      fc.nat(1000),
      (whole, seed) => void expect(split(randomPieces(whole, seed, 6))).toEqual(split([whole])),
    ),
    { numRuns: 2000 },
  );
});
