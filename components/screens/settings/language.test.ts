import { expect, test } from "vitest";
import english from "@/messages/en.json";
import chinese from "@/messages/zh-CN.json";
import { pickLanguage } from "./language";

test.each([
  [undefined, "zh-CN,zh;q=0.9,en;q=0.8", "zh-CN"],
  [undefined, "fr, en;q=0.5, zh;q=0.7", "zh-CN"],
  [undefined, "de", "en"],
  ["en", "zh", "en"],
])("the choice %s with %j gives %s", (chosen, accepted, language) =>
  expect(pickLanguage(chosen, accepted)).toBe(language),
);

test("each Chinese message takes the same values as its English one", () => {
  const values = (messages) =>
    typeof messages === "string"
      ? [...new Set(messages.match(/(?<!(one|other|=0|masked|input) )\{\w+/g))].sort()
      : Object.fromEntries(Object.entries(messages).map(([key, inner]) => [key, values(inner)]));
  expect(values(chinese)).toMatchObject(values(english));
});
