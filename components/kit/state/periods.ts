/** A recent stretch of days, or the time in UTC at which an older month began. */
type Period = "today" | "yesterday" | "week" | "month" | number;

export interface Clock {
  now: number;
  /** Minutes behind UTC. Absent: those of this machine's zone, at each time. */
  offset?: number;
}

const DAY_MS = 86_400_000;
const DAYS_BACK = [
  ["today", 0],
  ["yesterday", 1],
  ["week", 7],
  ["month", 30],
] as const;

/** Groups a list that is sorted newest first by the calendar of a clock. */
export function groupByPeriod<Item extends { updatedAt: string }>(
  items: Item[],
  { now, offset }: Clock = { now: Date.now() },
): [Period, Item[]][] {
  /** A date whose fields in UTC are those that the clock shows. */
  const onClock = (time: Date): Date => new Date(time.getTime() - (offset ?? time.getTimezoneOffset()) * 60_000);
  const dayOf = (shown: Date): number => Math.floor(shown.getTime() / DAY_MS);
  const today = dayOf(onClock(new Date(now)));
  const groups: [Period, Item[]][] = [];
  for (const item of items) {
    const shown = onClock(new Date(item.updatedAt));
    const recent = DAYS_BACK.find(([, days]) => dayOf(shown) >= today - days);
    const period = recent?.[0] ?? Date.UTC(shown.getUTCFullYear(), shown.getUTCMonth());
    const last = groups.at(-1);
    if (last?.[0] === period) last[1].push(item);
    else groups.push([period, [item]]);
  }
  return groups;
}
