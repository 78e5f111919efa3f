import { expect, test } from "vitest";
import { presets } from "@/lib/content/library/schema-presets";
import { protocols } from "@/lib/models/protocols";
import { inferSchema } from "./infer-schema";
import { merge } from "./merge";
import { targetOf } from "./target";
import { wireOf } from "./wire-schema";

const preset = (wanted) => targetOf(presets.find(({ name }) => name === wanted).schema);
const messages = (target, value) => target.validate(value).map(({ path, message }) => `${path} ${message}`.trim());
const withRule = (rule) => ({
  properties: Object.fromEntries(["a", "b", "c", "type", "list"].map((name) => [name, {}])),
  "x-rules": [{ rule }],
});

test("the presets' rules hold across fields, in exact decimals", () => {
  const contract = (total) => ({ parties: [], total, instalments: [{ amount: 0.1 }, { amount: 0.2 }] });
  expect([
    messages(preset("review"), { score: 2, sentiment: "positive" }),
    messages(preset("review"), { score: 2, sentiment: "negative" }),
    messages(preset("contract"), contract(0.3)),
    messages(preset("contract"), contract(0.31)),
    messages(preset("contract"), { parties: [], total: 5 }),
    messages(preset("contract"), { parties: [], start_date: "2026-02-01", end_date: "2026-01-31" }),
  ]).toEqual([
    [expect.stringContaining("A score of 2 or less needs a negative sentiment")],
    [],
    [],
    [expect.stringContaining("The instalments must add up")],
    [],
    [expect.stringContaining("cannot end before")],
  ]);
});

test.each([
  ["a * b == c", { a: 3, b: 19.99, c: 59.97 }, true],
  ["a - (b - c) == 0.01", { a: 100.01, b: 101, c: 1 }, true],
  ["a / 2 == 1.5 && a % 2 == 1", { a: 3 }, true],
  ["a == b * (20 / 100)", { a: 10, b: 50 }, true],
  ["sum(list.map(each, each.b)) == a", { a: 3, list: [{ b: 500 }, {}] }, false],
  ["a >= b", { a: "2026-01-01T11:00:00+08:00", b: "2026-01-01T10:00:00Z" }, false],
  ["a + b == c", { a: 1, b: 1, c: 3 }, false],
  ['a + "😀" == b', { a: "x", b: "x😀" }, true],
  ['type == "bug"', { type: "bill" }, false],
  ["list.all(each, each > a) && list[size(list) - 1] == 3", { a: 1, list: [2, 3] }, true],
  ["round(a / 3, 2) == 0.33 && abs(-a) == 1", { a: 1 }, true],
  ["a < b", { a: 1, b: null }, true],
  ["a < b", { a: 1, b: "two" }, false],
  ["a > 5 || has(self.b)", { a: 1 }, false],
  ["!has(a.b) || a.b > 1", { a: { b: 1 } }, false],
])("the rule %s on %j holds: %s", (rule, value, holds) => {
  expect(targetOf(withRule(rule)).validate(value).length === 0).toBe(holds);
});

test("a rule on the items of a list names the item, and one that runs for ever is ended", () => {
  const list = targetOf({ items: withRule("a < b") });
  expect(
    messages(list, [
      { a: 1, b: 2 },
      { a: 2, b: 1 },
    ]),
  ).toEqual(["/1 breaks a rule: a < b"]);
  expect(targetOf(withRule('a.matches("^(a+)+$")')).validate({ a: `${"a".repeat(60)}!` })[0].keyword).toBe("timeout");
});

test.each([
  [withRule("a >"), /rule "a >" cannot be read/],
  [withRule("totl > 1"), /reads "totl"/],
  [withRule("list.all(each, each.amout > 1)"), /reads "amout"/],
  [withRule('self["unit prise"] > 0'), /reads "unit prise"/],
  [withRule("launch(a)"), /cannot be read/],
  [withRule('"text"'), /not true or false/],
  [{ "x-rules": ["a > 1"] }, /x-rules\.0 is wrong/],
  [{ properties: { a: { "x-synonyms": "b" } } }, /x-synonyms is wrong/],
  [{ enum: ["high"], "x-enum-synonyms": { hihg: ["高"] } }, /"hihg", which is not in its enum/],
  [{ type: "strnig" }, /not valid JSON Schema/],
  [{ pattern: "(" }, /not valid JSON Schema/],
  [{ $ref: "https://example.com/a.json" }, /refers to https:\/\/example.com\/a.json/],
  [{ description: "x".repeat(500_001) }, /over 500,000 characters/],
])("a schema that cannot work is refused (%#)", (schema, message) => {
  expect(() => targetOf(schema)).toThrow(message);
});

test("strict mode gets every field required, and a map never reaches a provider that would empty it", () => {
  const optional = targetOf({ properties: { a: { type: "string", minLength: 1 } }, type: "object" });
  expect(wireOf(optional, "native", protocols.responses).output).toEqual({
    layer: "native",
    strict: true,
    schema: {
      type: "object",
      properties: { a: { anyOf: [{ type: "string" }, { type: "null" }] } },
      required: ["a"],
      additionalProperties: false,
    },
  });
  const map = targetOf({ type: "object", additionalProperties: { type: "number" } });
  expect([
    wireOf(map, "native", protocols.anthropic),
    wireOf(map, "native", protocols.responses).output.strict,
  ]).toEqual([undefined, false]);
});

test("a list that refers to itself still does so once it is wrapped in an object", () => {
  const { wrapper, output } = wireOf(targetOf({ type: "array", items: { $ref: "#" } }), "tool", protocols.anthropic);
  const wrapped = targetOf(output.schema);
  expect([
    wrapper,
    wrapped.validate({ items: [[], [[]]] }),
    wrapped.validate({ items: [{ items: [] }] }).length,
  ]).toEqual(["items", [], 1]);
});

test("an inferred schema takes its example, and requires only what every item has", () => {
  const example = [
    { name: "Tea", price: 4, on: "2026-01-05" },
    { name: "Jam", price: 2.5, tags: ["sweet"] },
  ];
  const schema = inferSchema(JSON.stringify(example));
  expect(targetOf(schema).validate(example)).toEqual([]);
  expect(schema.items).toMatchObject({
    required: ["name", "price"],
    properties: { price: { type: "number" }, on: { format: "date" }, tags: { items: { type: "string" } } },
  });
});

test("a party that two parts of a contract name is one party, and coordinates are not doubled", () => {
  const values = [
    { parties: [{ name: "Acme", role: "seller" }, { name: "Bob" }], at: [48.1, 11.5] },
    {
      parties: [
        { role: "seller", name: "Acme" },
        { name: "Bob", role: "buyer" },
      ],
      at: [48.1, 11.5],
    },
  ];
  expect(
    merge(
      preset("contract"),
      values.map((value, index) => ({ part: index + 1, value })),
    ).data,
  ).toEqual({
    parties: [
      { name: "Acme", role: "seller" },
      { name: "Bob", role: "buyer" },
    ],
    at: [48.1, 11.5],
  });
});
