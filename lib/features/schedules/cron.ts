import { Cron } from "croner";
import { ParlorError } from "@/lib/base/errors/parlor-error";

const EXAMPLE = 'such as "0 9 * * 1-5" for nine on weekdays';

const refuse = (problem: string): ParlorError => new ParlorError("INVALID_PARAMETER", `cron: ${problem}`);

function parse(expression: string, timezone: string): Cron {
  const fields = expression.trim().split(/\s+/);
  // The cron library also accepts a date, or a seventh field for the year, after which a schedule would never fire.
  const isRecurring = fields.length === 5 || fields.length === 6 || /^@\w+$/.test(expression);
  const looksLikeDate = expression.includes(":");
  if (!isRecurring || looksLikeDate) throw refuse(`Give minute, hour, day, month and weekday, ${EXAMPLE}.`);
  try {
    return new Cron(fields.join(" "), { timezone, fixedTimeRule: "no-wildcard" });
  } catch (error) {
    throw refuse(`${(error as Error).message.replace(/^CronPattern: |\.$/g, "")}. Write it ${EXAMPLE}.`);
  }
}

/**
 * The next `count` times after `now`. A time that daylight saving skips fires at the moment of the change, and a time
 * that it repeats fires only the first time.
 */
export function nextTimes(expression: string, timeZone: string, now: Date, count = 1): [Date, ...Date[]] {
  const [first, ...rest] = parse(expression, timeZone).nextRuns(count, now);
  if (!first) throw refuse(`"${expression}" can never fire, because no such day exists.`);
  return [first, ...rest];
}

export async function inWords(expression: string, language: string): Promise<string> {
  const { default: cronstrue } = await import("cronstrue/i18n.js");
  const locale = language.startsWith("zh") ? "zh_CN" : "en";
  try {
    return cronstrue.toString(expression.toLowerCase(), { locale, use24HourTimeFormat: true, verbose: true });
  } catch {
    // cronstrue understands fewer forms than the scheduler does.
    return expression;
  }
}
