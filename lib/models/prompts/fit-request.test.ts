import fc from "fast-check";
import { expect, test } from "vitest";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { fitRequest } from "./fit-request";

const user = (text) => ({ role: "user", parts: [{ type: "text", text }] });
const assistant = (...parts) => ({
  role: "assistant",
  parts: parts.map((part) => (typeof part === "string" ? { type: "text", text: part } : part)),
});
const call = (id) => ({ type: "tool_call", id, name: "look", arguments: {} });
const result = (id, text = "seen") => ({ type: "tool_result", id, result: text });
const fit = (contextSize, messages, system = [], window?, options = {}) =>
  fitRequest({ system, messages, options, tools: [] }, { model: { id: "a/b", contextSize }, window });
const roles = ({ request }) => request.prompt.map(({ role }) => role).join(" ");
const textOf = ({ content }) =>
  typeof content === "string" ? content : content.map((part) => part.text ?? part.output?.value ?? "").join("");

test("the oldest turns are left out first, and the system prompt stays", () => {
  const turns = [user("a".repeat(700)), assistant("one"), user("b".repeat(700)), assistant("two"), user("three?")];
  const fitted = fit(400, turns, ["Be brief."]);
  expect([roles(fitted), fitted.use.messagesLeftOut]).toEqual(["system user assistant user", 2]);
});

test("for any history and budget the request fits, starts with the one system message, keeps the newest message and splits no tool exchange", () => {
  const text = fc.tuple(fc.constantFrom("a", "é", "字"), fc.integer({ min: 1, max: 300 })).map(([a, n]) => a.repeat(n));
  const turn = fc.tuple(text, fc.constantFrom("plain", "server", "caller"), text).map(([question, kind, answer]) => [
    user(question),
    ...{
      plain: [assistant(answer)],
      server: [assistant(call("c"), result("c", answer), "So.")],
      caller: [assistant(call("c")), assistant(result("c", answer), "So.")],
    }[kind],
  ]);
  const window = fc.record(
    { messages: fc.integer({ min: 1, max: 30 }), tokens: fc.integer({ min: 1, max: 2000 }), as: fc.constant("system") },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(
      fc.array(turn, { maxLength: 25 }),
      fc.integer({ min: 300, max: 6000 }),
      window,
      fc.integer({ min: 1, max: 200 }),
      (turns, size, window, maxTokens) => {
        const fitted = fit(size, [...turns.flat(), user("And?")], ["One.", "Two."], window, { maxTokens });
        const { prompt } = fitted.request;
        expect(roles(fitted)).toMatch(/^system (user assistant (tool assistant )?)*user$/);
        expect([prompt[0].content.slice(0, 10), textOf(prompt.at(-1))]).toEqual(["One.\n\nTwo.", "And?"]);
        expect(prompt.reduce((sum, message) => sum + estimateTokens(textOf(message)), maxTokens)).toBeLessThanOrEqual(
          size,
        );
        expect(fitted.use.messagesSent).toBeLessThanOrEqual(window.messages ?? Infinity);
      },
    ),
    { numRuns: 500 },
  );
});

test("a window of messages counts the newest, and history can be folded into the system prompt", () => {
  const turns = [user("1"), assistant("2"), user("3"), assistant("4"), user("5")];
  expect(fit(1000, turns, [], { messages: 3 }).request.prompt.map(textOf)).toEqual(["3", "4", "5"]);
  expect(fit(1000, turns, ["Hi."], { messages: 3, as: "system" }).request.prompt.map(textOf)).toEqual([
    "Hi.\n\nThe conversation so far:\n\nUser: 3\n\nAssistant: 4",
    "5",
  ]);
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
