import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { protocols } from "@/lib/models/protocols";
import { listData, readData } from "@/testing/fixtures/public-data";
import { relaxed, schemaOf, sectionsOf } from "./pieces";
import { readReply } from "./read-reply";
import { targetOf } from "./target";
import { wireOf } from "./wire-schema";

test("at least 361 of the 363 real replies give the right value at once, and none a wrong one", () => {
  const scenarios = JSON.parse(readData("replies", "scenarios.json").toString());
  const replies = readData("replies", "replies.jsonl")
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const verdicts = Object.groupBy(replies, ({ scenario, text, value }) => {
    const reading = readReply(targetOf(scenarios.find(({ name }) => name === scenario).schema), {
      text,
      finishReason: "stop",
    });
    if ("errors" in reading) return "askedAgain";
    // A reply that the data gives no value for can be right only as one whose last brace is missing.
    return isDeepStrictEqual(reading.data, value ?? JSON.parse(`${text}}`)) ? "right" : "wrong";
  });
  expect([replies.length, verdicts.wrong]).toEqual([363, undefined]);
  expect(verdicts.right.length).toBeGreaterThanOrEqual(361);
});

test("every self-contained schema is accepted for each layer and in pieces, and the others' reference is named", () => {
  const refused = [];
  const files = listData("schemas");
  for (const file of files) {
    const json = readData("schemas", file).toString();
    let target;
    try {
      target = targetOf(JSON.parse(json));
    } catch ({ message }) {
      const [, reference = "no reference"] = /refers to (\S+), which is not in it/.exec(message) ?? [];
      expect(json, message).toContain(reference.replace(/#.*/, "").split("/").at(-1));
      refused.push(file);
      continue;
    }
    for (const protocol of ["chat-completions", "anthropic", "google"])
      for (const layer of ["native", "tool"]) {
        const wire = wireOf(target, layer, protocols[protocol]);
        if (wire) expect(JSON.stringify(wire.output.schema).match(/"\$ref":"(?!#\/\$defs\/)/), file).toBeNull();
      }
    for (const section of sectionsOf(target, target.bundle.root, 4000).slice(0, 2))
      targetOf(schemaOf(target, relaxed(target, section)), file);
  }
  expect([files.length, refused.length]).toEqual([200, 21]);
});
