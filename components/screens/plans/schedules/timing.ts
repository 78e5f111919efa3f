export const repeats = ["hourly", "daily", "weekdays", "weekly", "monthly"] as const;

/** A schedule's times, as the form asks for them. A field that the kind of repeat does not use has a usual value. */
export interface Timing {
  repeat: (typeof repeats)[number];
  /** Such as 09:30. An hourly schedule takes only its minutes. */
  time: string;
  /** From 0, for Sunday. */
  weekday: number;
  dayOfMonth: number;
}

export const USUAL_TIMING: Timing = { repeat: "daily", time: "09:00", weekday: 1, dayOfMonth: 1 };

const WORDS = new Map([
  ["@hourly", "0 * * * *"],
  ["@daily", "0 0 * * *"],
  ["@weekly", "0 0 * * 0"],
  ["@monthly", "0 0 1 * *"],
]);

export function cronOf({ repeat, time, weekday, dayOfMonth }: Timing): string {
  const [hour = 0, minute = 0] = time.split(":").map(Number);
  const days = {
    hourly: "* * *",
    daily: "* * *",
    weekdays: "* * 1-5",
    weekly: `* * ${weekday}`,
    monthly: `${dayOfMonth} * *`,
  };
  return `${minute} ${repeat === "hourly" ? "*" : hour} ${days[repeat]}`;
}

/** Undefined for an expression that the form's fields cannot say. */
export function timingOf(expression: string): Timing | undefined {
  const cron = WORDS.get(expression) ?? expression;
  const [minute = "", hour = "", day = "", , weekday = ""] = cron.split(" ");
  const numberOr = (text: string, usual: number): number => (/^\d{1,2}$/.test(text) ? Number(text) : usual);
  const twoDigits = (value: number): string => String(value).padStart(2, "0");
  const fields = {
    time: `${twoDigits(numberOr(hour, 9))}:${twoDigits(numberOr(minute, 0))}`,
    weekday: numberOr(weekday, USUAL_TIMING.weekday) % 7,
    dayOfMonth: numberOr(day, USUAL_TIMING.dayOfMonth),
  };
  return repeats.map((repeat) => ({ ...fields, repeat })).find((timing) => cronOf(timing) === cron);
}
