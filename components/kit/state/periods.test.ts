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
    new Date(2026, 2, 2, 0, 5),
  );
  expect(groups.map(([period, items]) => [period, items.length])).toEqual([
    ["today", 1],
    ["yesterday", 1],
    ["week", 1],
    ["month", 1],
    [new Date(2025, 11).getTime(), 2],
  ]);
});
