import { expect, test } from "vitest";
import { demoCalls } from "./demo-tools";

test.each([
  ["-5 + 3", { expression: "-5 + 3" }],
  ["What is sqrt(16) + .5 * 1e3?", { expression: "sqrt(16) + .5 * 1e3" }],
  ["1,000 times 3", { expression: "1000 * 3" }],
  ["15% of 80", { expression: "15 / 100 * 80" }],
  ["remind me to call mum in an hour", { text: "call mum", inMinutes: 60 }],
  ["Remind me in 1 minute", { text: "Your reminder", inMinutes: 1 }],
  ["time", {}],
  ["2 apples + 3 * 4", undefined],
  ["What happened on 2024-01-15?", undefined],
  ["Once upon a time", undefined],
])("for %j the demo calls a tool with %j", (question, values) => {
  expect(demoCalls(question, ["calculator", "date_time", "set_reminder"])[0]?.arguments).toEqual(values);
});
