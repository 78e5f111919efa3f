// @vitest-environment jsdom
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { blocksOf, renderWhole, stream } from "@/testing/checks/markdown-views";
import { randomPieces } from "@/testing/fixtures/pieces";

const texts = (root, selector) => [...root.querySelectorAll(selector)].map((element) => element.textContent);

describe.each([
  ["whole", renderWhole],
  ["letter by letter", (text) => stream([...text]).finish()],
  ["in pieces", (text) => stream(randomPieces(text, 3, 9)).finish()],
])("rendered %s", (_how, render) => {
  test.each([
    [
      "Lunch is **$12**, dinner $30-$45, and the area is $r^2$.",
      ["r^2"],
      "Lunch is $12, dinner $30-$45, and the area is r^2.",
    ],
    [
      "It costs $5 and 10$ more; see $HOME/$USER or ${a}${b}.",
      [],
      "It costs $5 and 10$ more; see $HOME/$USER or ${a}${b}.",
    ],
    ["Let \\(k=7\\).\n\\[\n\\frac{k}{2}\n\\]", ["k=7", "\\frac{k}{2}"], "Let k=7.\\frac{k}{2}"],
    ["Use `\\(k\\)` or `$x$`, as in \\[1\\].", [], "Use \\(k\\) or $x$, as in [1]."],
    ["So\n$$\na\n=\nb\n- c\n$$", ["a\n=\nb\n- c"], "Soa\n=\nb\n- c"],
    [
      "So\n\\begin{align}\na &= b \\\\\nc &= d\n\\end{align}\nand \\boxed{x = \\frac{3}{1}}.",
      ["\\begin{align}\na &= b \\\\\nc &= d\n\\end{align}", "\\boxed{x = \\frac{3}{1}}"],
      "So\\begin{align}\na &= b \\\\\nc &= d\n\\end{align}and \\boxed{x = \\frac{3}{1}}.",
    ],
    ["\\begin{itemize} and `\\boxed{a}`", [], "\\begin{itemize} and \\boxed{a}"],
    ["**Take $a*b$ and $ x_1 $**", ["a*b", "x_1"], "Take a*b and x_1"],
  ])("%j holds the formulas %j", (source, formulas, text) => {
    const root = render(source);
    expect(texts(root, ".formula")).toEqual(formulas);
    expect(root.textContent).toBe(text);
  });

  test("bold works beside Chinese punctuation, and only a double tilde strikes", () => {
    expect(texts(render("**温馨提醒：**明天带伞。"), "strong")).toEqual(["温馨提醒："]);
    const root = render("煮6~9分钟，放2~4克盐。~~旧做法~~");
    expect([root.textContent, texts(root, "del")]).toEqual(["煮6~9分钟，放2~4克盐。旧做法", ["旧做法"]]);
  });

  test("code is exactly its source, in a nested fence and in a list item", () => {
    expect(texts(render("````md\n```js\nlet a;\n```\n````"), "pre")).toEqual(["```js\nlet a;\n```"]);
    expect(
      texts(render("1. Run:\n   ```c\n   if (n < 4 && ok) run();\n     &amp;\n   ```\n2. Done"), "li pre"),
    ).toEqual(["if (n < 4 && ok) run();\n  &amp;"]);
  });

  test.each([
    "Return Box<T> and replace <your-city> here.",
    "A vector<std::string> <!-- note -->",
    '<script>alert(1)</script><img src=x onerror="alert(1)">',
  ])("every character of %j is text", (source) => {
    const root = render(source);
    expect([root.textContent, root.querySelector("p *")]).toEqual([source, null]);
  });

  test("no cell is dropped from a row with too many pipes", () => {
    expect(texts(render("| a | b |\n|---|---|\n| `x || y` | or |\n| $P(A|B)$ | given |\n| 1 | 2 | 3 |"), "td")).toEqual(
      ["x || y", "or", "P(A|B)", "given", "1", "2 | 3"],
    );
  });

  test.each([
    "42.",
    "[Note]: remember",
    "$env:TEMP\\foo$x",
    "The volume is 2*3*4 = 24.",
    "Take a*b*c, (a+b)*(c+d)*2 and x**2 + y**2.",
    "Match [^a-z] here.",
    "Add __init__.py, define __hash__(self) and check __name__.",
  ])("%j stays as it is", (source) => expect(render(source).textContent).toBe(source));

  test("emphasis still works around a product and within a word", () => {
    const root = render("**2*3*4**, *so 2*3 is*, **A**pple and e**X**tra");
    expect([texts(root, "strong"), texts(root, "em")]).toEqual([["2*3*4", "A", "X"], ["so 2*3 is"]]);
  });

  test.each([
    ["文档在 https://example.com/guide，然后点击下载。", "https://example.com/guide"],
    ["（见 https://example.com/wiki/北京）", "https://example.com/wiki/北京"],
    ["打开 https://example.com然后登录", "https://example.com"],
    ["See https://example.com/a?b=1&c=2#d.", "https://example.com/a?b=1&c=2#d"],
  ])("the link in %j is %j", (source, link) => {
    const root = render(source);
    expect([texts(root, "a"), root.textContent]).toEqual([[link], source]);
  });

  test("a footnote is a raised mark and a note", () => {
    const root = render("Bees dance.[^1] Wasps do not.[^w]\n\n[^1]: Seen in *1927*.\n[^w]: As far as is known.");
    expect(texts(root, "p:not(.footnote) sup")).toEqual(["1", "w"]);
    expect(texts(root, ".footnote")).toEqual(["1 Seen in 1927.", "w As far as is known."]);
  });

  test("<br> breaks a line in a table cell, but not in its code", () => {
    expect(render("| a |\n|---|\n| b<br>c `<br>` |").querySelector("td").innerHTML).toBe(
      "b<br>c <code>&lt;br&gt;</code>",
    );
  });

  test("a late definition makes its link, and a list that turns loose is loose throughout", () => {
    const root = render(
      "See [the manual][m] for more.\n\nA paragraph between them.\n\n- one\n- two\n\n- three\n\n[m]: https://example.com/m",
    );
    expect(root.querySelector("a").href).toBe("https://example.com/m");
    expect(texts(root, "li > p")).toEqual(["one", "two", "three"]);
  });

  test("a remote image is only a button, and a link goes only to the web", () => {
    const root = render("![cat](https://example.com/c.png?chat=secret) [a](javascript:alert(1)) [b](/sign-in/link)");
    expect(root.querySelector("img, a, [src]")).toBeNull();
    expect(root.textContent).toBe("Load image: cat (example.com) a b");
  });
});

test("half-written syntax never shows on the way", () => {
  const source =
    "# Title\n\nSome **bold and *slanted* words**, `code`, ~~old~~ and [a link](https://example.com/x).\n\n- **First:** item\n- second\n\n| A | B |\n|---|---|\n| **1** | 2 |\n\n```js\nlet a;\n```\n\nSo \\(x\\) and $y$ give\n\n$$\nz\n$$\n\n---\n\n> **温馨提醒：**明天";
  stream([...source], (root) => expect(root.textContent).not.toMatch(/[*`~#|[\]()$\\>-]|https/));
});

test.each(["Dinner is $30-$45 now", "Use $HOME/$USER here", "All of *.py and *.js files"])(
  "%j is no formula and no emphasis at any step",
  (source) => {
    const { finish } = stream([...source], (root) => expect(texts(root, ".formula, em")).toEqual([]));
    expect(finish().textContent).toBe(source);
  },
);

test("text that has been shown is never taken back", () => {
  let shown = "";
  stream(
    [
      ..."First paragraph, with **bold**.\n\n1. one\n2. two\n\n```\ncode\n\nmore\n```\nThe end, at www.example.com now.",
    ],
    (root) => {
      const text = root.textContent.replace(/\s/g, "");
      expect(text.slice(0, shown.length)).toBe(shown);
      shown = text;
    },
  );
});

test.each([
  ["list", Array.from({ length: 120 }, (_, n) => `${n + 1}. Item **${n}** of many\n   - inner\n`).join("")],
  ["table", `| n | square |\n|---|---|\n${Array.from({ length: 150 }, (_, n) => `| ${n} | *${n * n}* |\n`).join("")}`],
  ["code block", `\`\`\`\n${"  let a = `b`;\n\n".repeat(100)}\`\`\`\n`],
])("a long %s is right even before the last pass, and keeps its first nodes", (_kind, block) => {
  const source = `Before.\n\n${block}\nAfter it all comes a paragraph.`;
  const firsts = new Set();
  const { root, finish } = stream(randomPieces(source, 5, 20), (root) =>
    firsts.add(root.querySelector("li, td, code")),
  );
  expect(blocksOf(root)).toBe(blocksOf(renderWhole(source)));
  expect(blocksOf(finish())).toBe(blocksOf(renderWhole(source)));
  expect([...firsts].filter(Boolean)).toEqual([root.querySelector("li, td, code")]);
});

test("any jumble of syntax ends as it would whole", () => {
  const word = fc.constantFrom(
    "word ",
    "a long run of words ",
    "\n",
    "\n\n",
    "\r\n",
    "- ",
    "1. ",
    "> ",
    "# ",
    "```",
    "`",
    "**",
    "*",
    "|",
    "|---|",
    "$$",
    "$",
    "[a]",
    "[a]: https://b.c",
    "    ",
    "<b>",
    "===",
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 40, size: "max" }), fc.nat(99), (words, seed) => {
      expect(blocksOf(stream(randomPieces(words.join(""), seed, 8)).finish())).toBe(
        blocksOf(renderWhole(words.join(""))),
      );
    }),
    { numRuns: 150 },
  );
});

test("a long code block grows in short boxes of whole lines, and ends as one text", () => {
  const code = Array.from({ length: 400 }, (_, n) => `${n % 7 ? "" : "\n"}  let line${n} = "<${n}>";`).join("\n");
  const source = `\`\`\`js\n${code}\n\`\`\``;
  const open = stream(randomPieces(source.slice(0, -4), 3, 30)).root;
  const boxes = [...open.querySelector("code").childNodes].map(({ textContent }) => textContent);
  expect(boxes.join("")).toBe(code);
  expect(boxes.filter((box) => box.length > 1600)).toEqual([]);
  expect(boxes.slice(0, -1).filter((box) => !box.endsWith("\n"))).toEqual([]);
  expect(blocksOf(stream(randomPieces(source, 3, 30)).finish())).toBe(blocksOf(renderWhole(source)));
});
