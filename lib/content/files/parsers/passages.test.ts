import fc from "fast-check";
import { expect, test } from "vitest";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { htmlText } from "@/lib/content/readers/html/html-text";
import { markdownPassages } from "./passages";

test("passages are short, cut no character in two, and end to end are the whole text", () => {
  const piece = fc.oneof(
    fc.constantFrom("\n# A\n", "\n### B\n", "\n```\n", "\n\n", "\r\n", "。", "😀".repeat(400)),
    fc.string({ unit: "grapheme", maxLength: 300, size: "max" }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => {
      const texts = markdownPassages(pieces.join("")).map(({ text }) => text);
      expect(texts.join("")).toBe(pieces.join(""));
      expect(texts.filter((text) => estimateTokens(text) > 300 || !text.isWellFormed())).toEqual([]);
    }),
    { seed: 8, numRuns: 200 },
  );
});

test("a page keeps its headings, lists, rows and links, and loses its scripts", () => {
  const html = `<h2>Tea &amp; jam</h2><script>run()</script><p>One <b>bold</b>ly <a href="https://a.example">link</a>
    <ol><li><p>First<ul><li>Inner</ul><li>Second</ol><table><tr><td><p>a</p><td><td>c</table><pre>x\n  y</pre>`;
  expect(htmlText(html)).toBe(
    "## Tea & jam\n\nOne boldly link (https://a.example)\n\n1. First\n  - Inner\n2. Second\n\n| a | | c |\n\n```\nx\n  y\n```",
  );
});

test("merged cells keep values in their columns, and raised or struck text is marked", () => {
  const rows = [
    "<td rowspan=2>N<td>Oslo<td rowspan=2>1",
    "<td>Bergen",
    "<td colspan=2>Total<td>10<sup>6</sup> <s>9</s>",
  ];
  expect(htmlText(`<table>${rows.map((row) => `<tr>${row}`).join("")}</table>`).split("\n")).toEqual([
    "| N | Oslo | 1 |",
    "| | Bergen |",
    "| Total | | 10^6 ~~9~~ |",
  ]);
});
