import fc from "fast-check";
import { expect, test } from "vitest";
import { renderTemplate, requireWhole } from "./render";

const render = (root, values = {}, others = []) =>
  renderTemplate({ name: "Root", ...root }, values, async (name) => others.find((other) => other.name === name));

test("a value is never expanded, whatever it holds", () =>
  fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom("{b}", "{>Root}", "$&", "{", "x"), minLength: 1 }),
      async (a) => {
        expect((await render({ text: "<{a}|{b}>" }, { a, b: 0 })).text).toBe(`<${a}|0>`);
      },
    ),
  ));

test.each([
  [undefined, '{"a": {名字}} { x } {{n}}', '{"a": 李} { x } {1}'],
  [["{{", "}}"], '{"n": {{ n }}} {n}', '{"n": 1} {n}'],
  [["<", ">"], "<n> {n}", "1 {n}"],
  [null, "{n}", "{n}"],
])("with the delimiters %j, %j gives %j", async (delimiters, text, expected) =>
  expect((await render({ text, delimiters }, { n: 1, 名字: "李" })).text).toBe(expected),
);

test("defaults and optional variables fill in, and every missing one is named", async () => {
  const variables = [
    { name: "tone", type: "text", default: "warm", required: true },
    { name: "note", type: "text", required: false },
  ];
  const rendering = await render({ text: "{tone}{note} {who} {constructor}", variables });
  expect(rendering.text).toBe("warm {who} {constructor}");
  expect(() => requireWhole(rendering)).toThrow('Give a value for "who", "constructor"');
});

test("a value of the wrong type is refused by name", () =>
  expect(render({ text: "{n}", variables: [{ name: "n", type: "number" }] }, { n: "many" })).rejects.toThrow(
    'The variable "n" must be a number, not "many"',
  ));

test("an included template brings its own delimiters, defaults and examples", async () => {
  const examples = [{ user: "a", assistant: "b" }];
  const sign = {
    name: "Sign",
    text: "<who>",
    delimiters: ["<", ">"],
    variables: [{ name: "who", type: "text", default: "Us" }],
    examples,
  };
  expect(await render({ text: "Bye, {> Sign}" }, {}, [sign])).toMatchObject({ text: "Bye, Us", examples });
});

test("a cycle is refused with its path, and so is a template that multiplies itself", async () => {
  await expect(render({ text: "{>A}" }, {}, [{ name: "A", text: "{>root}" }])).rejects.toThrow("Root → A → Root");
  const levels = Array.from({ length: 9 }, (_, n) => ({
    name: `L${n}`,
    text: n < 8 ? `{>L${n + 1}}`.repeat(50) : "x",
  }));
  await expect(render({ text: "{>L0}" }, {}, levels)).rejects.toThrow("over the limit");
});
