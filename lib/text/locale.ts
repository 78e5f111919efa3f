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

/** A moment on a zone's clock, as `Monday`, `2026-12-21`, `18:05:09` and `+01:00`. */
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
