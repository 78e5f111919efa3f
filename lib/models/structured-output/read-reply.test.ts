import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { presets } from "@/lib/content/library/schema-presets";
import { readReply } from "./read-reply";
import { targetOf } from "./target";

const order = {
  type: "object",
  properties: {
    order_id: { type: "string" },
    type: { enum: ["low", "high"], "x-synonyms": ["kind"], "x-enum-synonyms": { high: ["高"] } },
    count: { type: "integer" },
    note: { type: "string" },
  },
  required: ["order_id", "count"],
  additionalProperties: false,
};
const right = { order_id: "A1", type: "high", count: 3 };
const json = JSON.stringify(right);
const read = (text, schema = order, finishReason = "stop") => readReply(targetOf(schema), { text, finishReason });
const withFields = (fields) => JSON.stringify({ ...right, ...fields });

test.each([
  ["in a fence", "```javascript\n" + json + "\n```"],
  ["in prose", `Sure [see below], as in [1], here is {the data}: ${json}. Anything else?`],
  ["after thinking", `<think>Maybe {"order_id": "B", "count": 1} or {"order_id": </think>\n${json}`],
  ["after a lone closing tag", `Maybe {"order_id": "B", "count": 1}, or {"count": oops\n</think>\n${json}`],
  ["followed by notes", `${json}\n\nNotes:\n- count: as stated [2]`],
  ["after the schema repeated", `${JSON.stringify(order)}\n${json}`],
  ["after Mistral's thinking", `[THINK]{"order_id": "B", "count": 1}[/THINK]${json}`],
  ["between sketches", `Using {"order_id": string}:\n${json}\nI left out {"note": ...}.`],
  ["without its last brace, before a farewell", `${json.slice(0, -1)}\n\nHope this helps!`],
  [
    "with a comment that is no omission",
    '{"order_id": "A1", # the id\n"type": "high", "count": 3 // remaining stock\n}',
  ],
  ["twice the same", `${json}\n\`\`\`json\n${json}\n\`\`\``],
  ["encoded twice", JSON.stringify(json)],
  ["with comments and a trailing comma", `{"order_id": "A1", // the id\n /* urgent */ "type": "high", "count": 3,}`],
  ["with single quotes", `{'order_id': 'A1', 'type': 'high', 'count': 3}`],
  ["with curly quotes", `{“order_id”: “A1”, “type”: “high”, “count”: 3}`],
  ["with bare names", `{order_id: "A1", type: "high", count: 3}`],
  ["without its last brace", json.slice(0, -1)],
  ["without its last brace, in a fence in prose", "Here:\n```json\n" + json.slice(0, -1) + "\n```"],
])("a reply %s is read, with nothing to list", (_, text) => {
  expect(read(text)).toEqual({ data: right, repairs: [], rejected: [] });
});

test("Python's words and raw line breaks are mended", () => {
  expect(read('{"a": True, "b": None, "c": "x\ny"}', {}).data).toEqual({ a: true, b: null, c: "x\ny" });
});

test.each([
  ['{"orderId":"A1","type":"high","count":3}', { path: "/order_id", kind: "renamed", from: "orderId", to: "order_id" }],
  ['{"order_id":"A1","kind":"high","count":3}', { path: "/type", kind: "renamed", from: "kind", to: "type" }],
  [withFields({ count: "3" }), { path: "/count", kind: "converted", from: "3", to: 3 }],
  [withFields({ type: "High" }), { path: "/type", kind: "respelled", from: "High", to: "high" }],
  [withFields({ type: "高" }), { path: "/type", kind: "respelled", from: "高", to: "high" }],
  [`[${json}]`, { path: "", kind: "unwrapped", from: "a list of one item" }],
  [`{"result":${json}}`, { path: "", kind: "unwrapped", from: "result" }],
  [withFields({ _explanation: "Because" }), { path: "/_explanation", kind: "removed", from: "Because" }],
  [withFields({ note: null }), { path: "/note", kind: "removed", from: null }],
])("%s is mended, and the repair is listed", (text, repair) => {
  expect(read(text)).toEqual({ data: right, repairs: [repair], rejected: [] });
});

test.each([
  [withFields({ count: "1,234" }), "/count"],
  [withFields({ count: "1.000" }), "/count"],
  [withFields({ count: "3-5" }), "/count"],
  [withFields({ count: "" }), "/count"],
  [withFields({ count: 2.5 }), "/count"],
  [withFields({ count: null }), "/count"],
  [withFields({ count: "12345678901234567890" }), "/count"],
  [withFields({ type: "低" }), "/type"],
  ['{"order_id":"A1","count":9007199254740993}', "/count"],
  ['{"order_id":"A1","count":1e999}', "/count"],
  ['{"order_id":"A1","count":3.00000000000000000001}', "/count"],
  ['{"order_id":"A1","issue_type":"high","count":3}', ""],
  ['{"orderId":"A1","OrderID":"A2","count":3}', ""],
  ['{"order_id":"A1","orderId":"A2","type":"low","note":"","count":3}', ""],
  ['{"order_id":"A1","count":3,"count":4}', ""],
  ['{"order_id":"A1","count":3}, "note":"lost"}', ""],
  ['{"order_id":"A1","count":3,', ""],
  ['{"order_id":"A1","count":3,"note":"cut', ""],
  ['{"order_id":"A1","count":3, ...}', ""],
  ['{"order_id":"A1","count":3,"note":"C:\\Users"}', ""],
  [`${json} or ${withFields({ count: 4 })}`, ""],
  [`${json} or ${withFields({ count: "many" })}`, ""],
  [`[${json},${withFields({ count: 4 })}]`, ""],
  [`{"first": ${json}, "second": oops}`, ""],
  [`<think>${json}`, ""],
  [`{"example":${json}}`, ""],
  ["I cannot help with that.", ""],
  [`Okay.\n<think>Maybe ${json} but let me check`, ""],
  [withFields({ note: "", corrected_count: 7 }), ""],
  [withFields({ note: "", arguments: { order_id: "B" } }), ""],
])("%s has no one reading, and is refused at %j", (text, path) => {
  expect(read(text).errors?.[0].path).toBe(path);
});

test("values that differ only in case or in a sign are never taken for each other", () => {
  const schema = { properties: { unit: { enum: ["mW", "MW"] }, grade: { enum: ["A", "12"] } } };
  const refused = ['{"unit":"mw"}', '{"grade":"A-"}', '{"grade":"1-2"}'].map((text) => "errors" in read(text, schema));
  expect(refused).toEqual([true, true, true]);
});

test.each([
  ['{"prices":{"a":1}}', { type: "object", additionalProperties: { type: "number" } }, { a: 1 }],
  ['{"answer":42}', { type: "integer" }, 42],
  ['{"items":[1],"_explanation":"x"}', { type: "array" }, [1]],
  ['{"_id":7}', { properties: { id: { type: "string" } }, additionalProperties: false }, { id: "7" }],
  ['{"unit":"MW"}', { properties: { unit: { enum: ["mW", "kW"] } } }, undefined],
  ['{"error":"I cannot"}', { properties: { name: {} } }, undefined],
  ['{"type":"object","properties":{"type":{}}}', { properties: { type: {} } }, undefined],
])("%s for %j gives %j", (text, schema, data) => {
  expect(read(text, schema).data).toEqual(data);
});

test("a name such as __proto__ is a field like any other", () => {
  const { data } = read('{"__proto__": {"a": 1}, "n": "2"}', { properties: { n: { type: "number" } } });
  expect(JSON.stringify(data)).toBe('{"__proto__":{"a":1},"n":2}');
});

describe("a list", () => {
  const list = { type: "array", items: order };
  const bad = { ...right, count: "many" };

  test("keeps its valid items, and reports the others", () => {
    expect(read(JSON.stringify([bad, { ...right, count: "3" }]), list)).toEqual({
      data: [right],
      repairs: [{ path: "/0/count", kind: "converted", from: "3", to: 3 }],
      rejected: [{ index: 0, reason: "/count must be integer", item: bad }],
    });
  });

  test.each([
    ["under half are valid", JSON.stringify([right, bad, bad]), list],
    ["too few would be left", JSON.stringify([right, bad]), { ...list, minItems: 2 }],
    ["a comment stands for items", `[${json}, // … 40 more\n]`, list],
    ["a comment stands where an item would", `[${json}\n// the same for each line\n]`, list],
    ["a draft is corrected in a sentence", "[1, 2]\nWait, it is [1, 2, 3] after all.", { type: "array" }],
    ["it is only mentioned in a refusal", "I can't. An empty list would be: []", list],
    ["its bracket is missing", `[${json}, ${json}`, list],
    ["it is only a check box in a refusal", "I can't do that [ ] sorry", list],
  ])("is asked for again if %s", (_, text, schema) => {
    expect(read(text, schema)).toHaveProperty("errors");
  });
});

test("a pattern that backtracks for ever ends in an error, in a value or in a name", () => {
  const pattern = "^(a+)+$";
  const bait = `${"a".repeat(60)}!`;
  const schemas = [{ additionalProperties: { pattern } }, { patternProperties: { [pattern]: {} }, required: ["x"] }];
  expect(schemas.map((schema) => read(JSON.stringify({ [bait]: bait }), schema).errors[0].keyword)).toEqual([
    "timeout",
    "timeout",
  ]);
});

describe("properties", () => {
  const settings = { seed: 7, numRuns: 500 };
  const awkward = fc.constantFrom(
    "```json\n{}\n```",
    "...",
    "{",
    "}",
    "</think>",
    "<think>",
    "// x",
    "'",
    "“",
    "True",
    "\\",
  );
  const text = fc
    .array(fc.oneof(awkward, fc.string({ unit: "grapheme" })), { maxLength: 4 })
    .map((pieces) => pieces.join(""));
  const review = presets.find(({ name }) => name === "review").schema;
  const reviews = fc.record(
    {
      product: text,
      score: fc.integer({ min: 3, max: 5 }),
      sentiment: fc.constantFrom("positive", "neutral", "negative"),
      pros: fc.uniqueArray(text, { maxLength: 3 }),
    },
    { requiredKeys: ["score", "sentiment"], noNullPrototype: true },
  );

  test("a valid reply is never changed", () => {
    const safe = (value) => !/\d{16}/.test(JSON.stringify(value).replace(/\.\d+/g, ""));
    const values = fc.oneof(
      fc.tuple(fc.oneof(fc.jsonValue().filter(safe), text), fc.constant({})),
      fc.tuple(reviews, fc.constant(review)),
    );
    fc.assert(
      fc.property(values, fc.constantFrom(0, 2), ([value, schema], indent) => {
        const reply = JSON.stringify(value, null, indent);
        const { data, repairs } = read(reply, schema);
        expect([JSON.stringify(data, null, indent), repairs]).toEqual([reply, []]);
      }),
      settings,
    );
  });

  test("a value put through any mix of drifts comes back equal, or is asked for again", () => {
    const rename = (from, to) => (value) =>
      Object.fromEntries(Object.entries(value).map(([name, inner]) => [name === from ? to : name, inner]));
    const valueDrifts = [
      (value) => ({ ...value, score: String(value.score) }),
      (value) => ({ ...value, sentiment: { positive: "正面", neutral: "Neutral" }[value.sentiment] ?? "NEGATIVE" }),
      (value) => ({ cons: null, ...value }),
      rename("score", "评分"),
      rename("product", "productName"),
      rename("pros", "upsides"),
      (value) => ({ ...value, _explanation: "As the text says" }),
      (value) => ({ review: value }),
      (value) => [value],
    ];
    const strings = (change) => (reply) => reply.replace(/"(?:[^"\\]|\\.)*"/g, change);
    const textDrifts = [
      (reply) => reply.replace(/\n([}\]])$/, ",\n$1"),
      (reply) => reply.replace("\n", " // the data\n"),
      strings((string) => string.replace(/\\./g, (escape) => (escape === "\\n" ? "\n" : escape))),
      strings((string) => `'${string.slice(1, -1).replaceAll("'", "\\'")}'`),
      (reply) => reply.replace(/\n\}$/, ""),
      (reply) => JSON.stringify(reply),
      (reply) => "```json\n" + reply + "\n```",
      (reply) => `Here it is:\n${reply}\nI hope this helps.`,
      (reply) => `<think>{"score": 1}?</think>${reply}`,
    ];
    let mended = 0;
    fc.assert(
      fc.property(reviews, fc.subarray(valueDrifts), fc.subarray(textDrifts), (value, first, second) => {
        const drifted = first.reduce((each, drift) => drift(each), value);
        const reading = read(
          second.reduce((each, drift) => drift(each), JSON.stringify(drifted, null, 2)),
          review,
        );
        if ("errors" in reading) return;
        mended++;
        expect(reading.data).toEqual(value);
      }),
      settings,
    );
    expect(mended).toBeGreaterThan(settings.numRuns / 4);
  });

  test("every prefix of a reply that the token limit cut off is refused", () => {
    fc.assert(
      fc.property(reviews, (value) => {
        const reply = JSON.stringify(value);
        for (let end = 0; end <= reply.length; end++)
          expect(read(reply.slice(0, end), review, "length").errors[0].keyword).toBe("length");
      }),
      { ...settings, numRuns: 50 },
    );
  });
});
