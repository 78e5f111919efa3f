/** A recent stretch of days, or the time at which an older month began. */
type Period = "today" | "yesterday" | "week" | "month" | number;

const DAYS_BACK = [
  ["today", 0],
  ["yesterday", 1],
  ["week", 7],
  ["month", 30],
] as const;

/** Groups a list that is sorted newest first by the reader's own calendar. */
export function groupByPeriod<Item extends { updatedAt: string }>(items: Item[], now = new Date()): [Period, Item[]][] {
  const groups: [Period, Item[]][] = [];
  for (const item of items) {
    const time = new Date(item.updatedAt);
    const recent = DAYS_BACK.find(
      ([, days]) => time >= new Date(now.getFullYear(), now.getMonth(), now.getDate() - days),
    );
    const period = recent?.[0] ?? new Date(time.getFullYear(), time.getMonth()).getTime();
    const last = groups.at(-1);
    if (last?.[0] === period) last[1].push(item);
    else groups.push([period, [item]]);
  }
  return groups;
}
