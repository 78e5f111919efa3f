import { expect, test } from "vitest";
import { groupByPeriod } from "./periods";

test("chats are grouped by calendar days, then by months", () => {
  const times = [
    new Date(2026, 2, 2, 0, 1),
    new Date(2026, 2, 1, 23, 59),
    new Date(2026, 1, 23),
    new Date(2026, 1, 22, 23),
    new Date(2025, 11, 31),
    new Date(2025, 11, 1),
  ];
  const groups = groupByPeriod(
    times.map((time) => ({ updatedAt: time.toISOString() })),
    { now: new Date(2026, 2, 2, 0, 5).getTime() },
  );
  expect(groups.map(([period, items]) => [period, items.length])).toEqual([
    ["today", 1],
    ["yesterday", 1],
    ["week", 1],
    ["month", 1],
    [Date.UTC(2025, 11), 2],
  ]);
});

test("a clock with an offset of its own groups alike on any machine", () => {
  const items = [{ updatedAt: "2026-03-01T23:30:00Z" }];
  const now = Date.parse("2026-03-02T00:30:00Z");
  expect([0, -60].map((offset) => groupByPeriod(items, { now, offset })[0][0])).toEqual(["yesterday", "today"]);
});
