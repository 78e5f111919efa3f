import { expect, test } from "vitest";
import { spokenSentences } from "./spoken-sentences";

test.each([
  ["**Run** it [1]. Then\nwait.", ["Run it.", "Then wait."]],
  ["Try this:\n\n```sh\nrm -rf $$. Now.\n```\n\nDone with `make`.", ["Try this:", "Done with make."]],
  ["- One\n\n  ```js\n  hidden();\n  ```\n- Two", ["One", "Two"]],
  ["So far.\n\n```py\nprint(1). More", ["So far."]],
  [
    "# Tides\nSee https://example.com/a?b=c or [the table](https://example.com).",
    ["Tides", "See example.com or the table."],
  ],
  ["It is\n$$\n\\frac{a}{b}\n$$\nin all. It costs $5 & more.", ["It is", "in all.", "It costs $5 & more."]],
  ["| Port | Time |\n|---|---|\n| Oslo | 6:42 |", ["Port, Time", "Oslo, 6:42"]],
  ["今天涨潮。明天退潮【2】！", ["今天涨潮。", "明天退潮！"]],
  ["Ask Dr. Berg or J. Lund. They know.", ["Ask Dr. Berg or J. Lund.", "They know."]],
  ["![a map](map.png)\n\n---", []],
])("%j is read as %j", (markdown, sentences) => expect(spokenSentences(markdown)).toEqual(sentences));

test.each(["word ".repeat(200).trim(), "潮".repeat(900)])(
  "a long sentence is cut into pieces that lose nothing",
  (text) => {
    const pieces = spokenSentences(text);
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThanOrEqual(250);
    expect(pieces.join("").replaceAll(" ", "")).toBe(text.replaceAll(" ", ""));
  },
);
