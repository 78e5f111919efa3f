import { z } from "zod";

function accepts(make: () => unknown): boolean {
  try {
    return Boolean(make());
  } catch {
    return false;
  }
}

export const timeZoneSchema = z
  .string()
  .max(100)
  .refine(
    (timeZone) => accepts(() => new Intl.DateTimeFormat("en", { timeZone })),
    "Give a time zone such as Europe/Berlin",
  );

export const languageSchema = z
  .string()
  .max(50)
  .refine((tag) => accepts(() => new Intl.DisplayNames("en", { type: "language" }).of(tag)), {
    error: "Give a language tag such as en or zh-CN",
  });

export const languageName = (tag: string): string => new Intl.DisplayNames("en", { type: "language" }).of(tag) ?? tag;

const formats = new Map<string, Intl.DateTimeFormat>();

/** The wall-clock time in a zone, as `Monday`, `2026-12-21`, `18:05:09` and `+01:00`. */
export function localTime(
  moment: Date,
  timeZone: string,
): { weekday: string; date: string; time: string; offset: string } {
  const key = timeZone.toLowerCase();
  const format =
    formats.get(key) ??
    new Intl.DateTimeFormat("en", {
      timeZone,
      weekday: "long",
      year: "numeric",
      month: "2-digit",
      day: "2-digit",
      hour: "2-digit",
      minute: "2-digit",
      second: "2-digit",
      hourCycle: "h23",
      timeZoneName: "longOffset",
    });
  formats.set(key, format);
  const part = Object.fromEntries(format.formatToParts(moment).map(({ type, value }) => [type, value]));
  return {
    weekday: part.weekday ?? "",
    date: `${part.year}-${part.month}-${part.day}`,
    time: `${part.hour}:${part.minute}:${part.second}`,
    offset: part.timeZoneName?.slice(3) || "+00:00",
  };
}

const DAY_MS = 86_400_000;

/**
 * Parses an ISO time, as wall-clock time in `timeZone` unless it has an offset. Undefined if there is no such time, as
 * when the clocks go forward. When the clocks go back and a time occurs twice, returns the first.
 */
export function parseZonedTime(text: string, timeZone: string): Date | undefined {
  const [, date, minute, second = ":00", offset] =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(text.trim()) ?? [];
  const wall = `${date}T${minute}${second}`;
  const asUtc = new Date(`${wall}Z`);
  if (Number.isNaN(asUtc.getTime()) || !asUtc.toISOString().startsWith(wall)) return undefined;
  const offsets = offset
    ? [offset]
    : [-DAY_MS, DAY_MS].map((away) => localTime(new Date(+asUtc + away), timeZone).offset);
  const moments = offsets.map((candidate) => new Date(wall + candidate)).filter((moment) => !Number.isNaN(+moment));
  if (offset) return moments[0];
  return moments.find((moment) => localTime(moment, timeZone).time === minute + second);
}
