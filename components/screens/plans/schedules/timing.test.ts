import { expect, test } from "vitest";
import { cronOf, timingOf } from "./timing";

test.each([
  ["15 * * * *", { repeat: "hourly", time: "09:15" }],
  ["0 0 * * *", { repeat: "daily", time: "00:00" }],
  ["30 7 * * 1-5", { repeat: "weekdays", time: "07:30" }],
  ["45 17 * * 0", { repeat: "weekly", time: "17:45", weekday: 0 }],
  ["5 9 31 * *", { repeat: "monthly", time: "09:05", dayOfMonth: 31 }],
])("%j fills the form, which gives it back unchanged", (cron, timing) => {
  expect(timingOf(cron)).toMatchObject(timing);
  expect(cronOf(timingOf(cron))).toBe(cron);
});

test.each(["*/5 * * * *", "0 9 1 1 *", "0 9,17 * * *", "0 9 1 * 1", "0 9 * * MON", "@yearly", ""])(
  "%j is left as an expression",
  (cron) => expect(timingOf(cron)).toBeUndefined(),
);

test("a word fills the form as its expression does", () => expect(cronOf(timingOf("@weekly"))).toBe("0 0 * * 0"));
