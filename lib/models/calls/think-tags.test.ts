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
  ...[
    "Strip the reasoning first. Everything up to </think> is dropped, and the rest is kept.",
    "推理模型把思考写在<think>标签里，回答写在它的后面。",
    "思考以</think>结束。",
    "思考は <think> タグの中に書きます。",
    'The parser looks for "</think>" first.',
    "The last tag is </think>",
    "Two tags:\n- <think> opens it\n- </think> closes it",
    "Use a <think>-block.",
  ].map((mention) => [[mention], "", mention]),
  [["weighing it. </think>\n\nBlue."], "weighing it. ", "Blue."],
  [["weighing it\n</think> blue"], "weighing it\n", "blue"],
  [["想一想。</think>蓝色。"], "想一想。", "蓝色。"],
  [["蓝色。<think>再想想</think>对。"], "再想想", "蓝色。对。"],
  [["<think>never closed"], "never closed", ""],
  [["1 < 2 and <thin ice"], "", "1 < 2 and <thin ice"],
])("%j is split into reasoning and answer, also letter by letter", (pieces, reasoning, answer) => {
  expect(split(pieces)).toEqual([reasoning, answer]);
  expect(split([...pieces.join("")])).toEqual([reasoning, answer]);
});

test("how a text is cut up never changes the result", () => {
  const text = fc
    .array(fc.constantFrom("<think>", "</think>", "`", "```", "~~~", "\n", " ", "a", "<", "- ", "在", ".", "B"))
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
