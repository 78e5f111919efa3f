import fc from "fast-check";
import { expect, test } from "vitest";
import { fitRequest } from "./fit-request";

const user = (text) => ({ role: "user", parts: [{ type: "text", text }] });
const assistant = (...parts) => ({
  role: "assistant",
  parts: parts.map((part) => (typeof part === "string" ? { type: "text", text: part } : part)),
});
const call = (id) => ({ type: "tool_call", id, name: "look", arguments: {} });
const result = (id, text = "seen") => ({ type: "tool_result", id, result: text });
const fit = (contextSize, entries, system?) => fitRequest({ model: { id: "a/b", contextSize }, system }, entries);
const roles = ({ request }) => request.prompt.map(({ role }) => role).join(" ");

test("the oldest turns are left out first, the system prompt stays, and the caller is told", () => {
  const fitted = fit(
    400,
    [user("a".repeat(700)), assistant("one"), user("b".repeat(700)), assistant("two"), user("three?")],
    "Be brief.",
  );
  expect(roles(fitted)).toBe("system user assistant user");
  expect(fitted.warnings).toEqual([
    {
      code: "HISTORY_TRIMMED",
      message: "The oldest 2 messages were left out to fit the model's window of 400 tokens.",
    },
  ]);
});

test("wherever the window's edge falls, a call and its result are kept or dropped together", () => {
  const entries = [0, 1, 2].flatMap((n) => [
    user("q".repeat(90)),
    assistant(call(`c${n}`)),
    assistant(result(`c${n}`, "r".repeat(200)), "So."),
  ]);
  fc.assert(
    fc.property(
      fc.integer({ min: 20, max: 700 }),
      (size) =>
        void expect(roles(fit(size, [...entries, user("And?")]))).toMatch(/^(user assistant tool assistant )*user$/),
    ),
  );
});

test("a call that was never answered, and a reply that is empty, are not sent", () => {
  const { request } = fit(1000, [user("one"), assistant(call("a")), user("two"), assistant(), user("three")]);
  expect(request.prompt).toEqual([{ role: "user", content: [{ type: "text", text: "one\n\ntwo\n\nthree" }] }]);
});

test("reasoning goes back only with the call that it led to, with its signature", () => {
  const providerData = { anthropic: { signature: "s" } };
  const thought = [
    { type: "reasoning", text: "hm" },
    { type: "reasoning_end", providerData },
  ];
  const { prompt } = fit(1000, [
    user("a"),
    assistant(...thought, "b"),
    user("c"),
    assistant(...thought, call("x")),
    assistant(result("x")),
  ]).request;
  expect(prompt[1].content).toEqual([{ type: "text", text: "b" }]);
  expect(prompt[3].content[0]).toEqual({ type: "reasoning", text: "hm", providerOptions: providerData });
});

test("a message that alone outgrows the window is refused with both figures", () => {
  expect(() => fit(1000, [user("字".repeat(2000))])).toThrow("about 2,004 tokens, and a/b takes 1,000");
});
