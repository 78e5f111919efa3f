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

describe("what does not replace a document", () => {
  const whole = reply(block("py a.py", lines("a")));
  test.each([
    `Change this in\n**a.py**\n${block("py", "a3 = 1")}`,
    block("py a.py", `${lines("a")}\n# ... the rest as before`.slice(30)),
    block("diff", " a8 = a(8)\n+a9 = a(9)"),
  ])("%j", (text) => expect(outline(whole, reply(text))[0]).toEqual(["a.py", 1]));
});

describe("an edit by hand", () => {
  const AT = "2026-01-01T00:00:01.000Z";
  const part = (by, content, more) => ({ type: "document", name: "a.md", language: "markdown", by, content, ...more });
  const edit = part("user", "mine\n2\n3", { base: "1\n2\n3", at: AT });
  const latest = (...messages) => documentsOf(messages)[0].versions.at(-1).content;

  test("outlives a small edit and then a rewrite in the reply that it was made during", () => {
    const during = reply("", part("model", "mine\n2\nM", { after: AT }), part("model", "1\n2\nN"));
    const question = { role: "user", parts: [edit] };
    expect(latest(reply("", part("model", "1\n2\n3")), question, { ...during, createdAt: "2026-01-01" })).toBe(
      "mine\n2\nN",
    );
  });

  test("comes after its reply's text, also where that was continued or rewritten", () => {
    const continued = reply("```md a.md\n1\n2", edit, { type: "continued" }, { type: "text", text: "\n3\n4\n```" });
    expect(latest(continued)).toBe("mine\n2\n3\n4");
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

  test("a passage that is quoted at the wrong depth is replaced at its own", () => {
    const code = "def f():\n    if a:\n        b()\n";
    expect(applyEdits(code, [{ find: "if a:\n    b()", replace: "if a:\n    z()" }])).toBe(code.replace("b()", "z()"));
    expect(() => applyEdits(code, [{ find: "if a:\nb()", replace: "z()" }])).toThrow("not in the document");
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
