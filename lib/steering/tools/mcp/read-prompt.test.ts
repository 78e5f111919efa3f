import { expect, test } from "vitest";
import { readPrompt } from "./read-prompt";

const user = (text) => ({ role: "user", content: { type: "text", text } });
const assistant = (text) => ({ ...user(text), role: "assistant" });
const file = { role: "user", content: { type: "resource", resource: { uri: "a://b", text: "Its text" } } };
const picture = { role: "user", content: { type: "image", mimeType: "image/png", data: "" } };

test.each([
  [[], "", []],
  [[user("Read:"), file, picture], "Read:\n\nIts text\n\n[Left out: image/png]", []],
  [[user("a"), assistant("A"), user("b")], "b", [{ user: "a", assistant: "A" }]],
  [[user("a"), assistant("A")], "User: a\n\nAssistant: A", []],
  [[assistant("Hello")], "Hello", []],
])("no turn of a prompt is lost (%#)", (messages, text, examples) => {
  expect(readPrompt(messages, 1)).toEqual({ text, examples });
});

test("more exchanges than a message can carry go into its text", () => {
  expect(readPrompt([user("a"), assistant("A"), user("b")], 0).text).toBe("User: a\n\nAssistant: A\n\nUser: b");
});
