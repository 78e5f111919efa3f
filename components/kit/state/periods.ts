/** A recent stretch of days, or the time in UTC at which an older month began. */
type Period = "today" | "yesterday" | "week" | "month" | number;

/** A moment and a time zone, which together decide where each day begins. */
export interface Clock {
  /** Milliseconds since 1970. */
  now: number;
  /** Minutes behind UTC, as from `getTimezoneOffset`. If absent, this machine's offset at each date is used. */
  offset?: number;
}

const DAY_MS = 86_400_000;
const DAYS_BACK = [
  ["today", 0],
  ["yesterday", 1],
  ["week", 7],
  ["month", 30],
] as const;

/** Groups items, which must be sorted newest first, into periods by the clock's calendar days. */
export function groupByPeriod<Item extends { updatedAt: string }>(
  items: Item[],
  { now, offset }: Clock = { now: Date.now() },
): [Period, Item[]][] {
  /** Shifts a time so that its UTC fields read as the clock's local time. */
  const toLocal = (time: Date): Date => new Date(time.getTime() - (offset ?? time.getTimezoneOffset()) * 60_000);
  const dayOf = (local: Date): number => Math.floor(local.getTime() / DAY_MS);
  const today = dayOf(toLocal(new Date(now)));
  const groups: [Period, Item[]][] = [];
  for (const item of items) {
    const local = toLocal(new Date(item.updatedAt));
    const recent = DAYS_BACK.find(([, days]) => dayOf(local) >= today - days);
    const period = recent?.[0] ?? Date.UTC(local.getUTCFullYear(), local.getUTCMonth());
    const last = groups.at(-1);
    if (last?.[0] === period) last[1].push(item);
    else groups.push([period, [item]]);
  }
  return groups;
}
