import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { documentsOf } from "./chat-documents";
import { mergeTexts } from "./merge";
import { applyEdits } from "./text-edits";

const reply = (text, ...more) => ({ role: "assistant", parts: [{ type: "text", text }, ...more] });
const block = (info, content) => `\`\`\`${info}\n${content}\n\`\`\``;
const lines = (word) => Array.from({ length: 10 }, (_, index) => `${word}${index} = ${word}(${index})`).join("\n");
const outline = (...messages) => documentsOf(messages).map(({ name, versions }) => [name, versions.length]);

describe("code blocks", () => {
  test("one that is like an earlier one is its next version, and any other is a new document", () => {
    const first = block("py", lines("a"));
    const similar = block("python", lines("a").replace("a3", "changed"));
    expect(outline(reply(first), reply(block("py", lines("b"))), reply(similar))).toEqual([
      ["code.py", 2],
      ["code-2.py", 1],
    ]);
    expect(outline(reply(`${first}\n\n${similar}`))).toEqual([
      ["code.py", 1],
      ["code-2.py", 1],
    ]);
  });

  test.each([
    block('js title="app.js"', "x"),
    block("js app.js", "x"),
    block("js:app.js", "x"),
    `**app.js**\n\n${block("js", "x")}`,
    `1. Make it:\n\n   ### \`app.js\`\n   ~~~js\n   x\n   ~~~`,
  ])("a name makes any block a document: %j", (text) => {
    expect(documentsOf([reply(text)])).toMatchObject([
      { name: "app.js", language: "javascript", versions: [{ content: "x" }] },
    ]);
  });

  test("snippets, open blocks, reasoning and the user's own blocks are none", () => {
    const page = block("html", "<p>");
    const question = { role: "user", parts: [{ type: "text", text: page }] };
    expect(
      outline(question, reply(block("py", "x")), reply("```html\n<p>"), reply(page, { type: "reclassify" })),
    ).toEqual([]);
  });

  test("an artifact and its update, as release 0.1.0 imported them, are two versions", () => {
    const [{ name, versions }] = documentsOf([
      reply(`**Clock**\n\n${block("html", "<p>12</p>")}`),
      reply(block("diff", "-12\n+13")),
    ]);
    expect([name, versions.at(-1).content]).toEqual(["Clock.html", "<p>13</p>"]);
  });
});

describe("edits", () => {
  test("all apply or none, and a replacement is taken literally", () => {
    expect(
      applyEdits("a b", [
        { find: "a", replace: "$&$1" },
        { find: "b", replace: "" },
      ]),
    ).toBe("$&$1 ");
    expect(() => applyEdits("a a", [{ find: "a", replace: "" }])).toThrow("more than once");
    expect(() => applyEdits("a", [{ find: "b", replace: "" }])).toThrow("not in the document");
  });

  test("wrong indentation is forgiven", () => {
    expect(applyEdits("x\n\tif a:\n\t\tb\ny", [{ find: "  if a:\n    b", replace: "c" }])).toBe("x\nc\ny");
  });

  test("where both changed a line, the user's holds", () => {
    expect(mergeTexts("a\nb\nc", "a\nmine\nc", "a\ntheirs\nc\nd")).toEqual({ text: "a\nmine\nc\nd", hasClashed: true });
    expect(mergeTexts("a\nb", "a\nx\nb", "a\nx\nb")).toEqual({ text: "a\nx\nb", hasClashed: false });
  });

  test("a merge keeps each line that the user wrote, and each of the other's unless it says so", () => {
    const base = Array.from({ length: 12 }, (_, index) => `line ${index}`);
    const changes = fc.array(fc.constantFrom("keep", "keep", "keep", "drop", "change", "add"), {
      minLength: 12,
      maxLength: 12,
    });
    const apply = (steps, who) =>
      base.flatMap(
        (line, at) => ({ keep: line, drop: [], change: `${who} ${at}`, add: [line, `${who} ${at}`] })[steps[at]],
      );
    const property = fc.property(changes, changes, (first, second) => {
      const own = apply(first, "user");
      const other = apply(second, "model");
      const { text, hasClashed } = mergeTexts(base.join("\n"), own.join("\n"), other.join("\n"));
      const by = (who, all) => all.filter((line) => line.startsWith(who));
      expect(by("user", text.split("\n"))).toEqual(by("user", own));
      if (!hasClashed) expect(by("model", text.split("\n"))).toEqual(by("model", other));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
