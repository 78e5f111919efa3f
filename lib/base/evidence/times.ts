import { chineseValue } from "./number-words";
import { type Span, spanOf } from "./places";

const TIME =
  /(?<![\d:])(\d{1,2})(?:[:h](\d\d)(?::\d\d)?|\.(\d\d)(?= ?(?:[ap]\.?m|uhr))|(?= ?(?:[ap]\.?m\b|uhr)))(?: ?([ap])\.?m\b)?/gi;
const CHINESE_TIME =
  /(?<!\d)(\d{1,2}|[一二两三四五六七八九十]{1,3}) ?[时点](半|\d\d|[一二三四五六七八九十零]{1,3}(?=分))?/g;

export const twoDigits = (value: number): string => String(value).padStart(2, "0");

/** The times of day in a text that has plain digits, each with a key such as 14:30. */
export function* timesOf(text: string): Generator<{ key: string; span: Span }> {
  function timeAt(match: RegExpExecArray, hours: number, minutes: number, half?: string): { key: string; span: Span } {
    const before = text.slice(Math.max(0, match.index - 3), match.index);
    const isAfternoon = half?.toLowerCase() === "p" || /(下午|晚上) ?$/.test(before);
    const hour = half || isAfternoon ? (hours % 12) + (isAfternoon ? 12 : 0) : hours;
    return { key: `${twoDigits(hour)}:${twoDigits(minutes)}`, span: spanOf(match) };
  }
  for (const match of text.matchAll(TIME)) {
    const [, hours, minutes, dotted, half] = match;
    yield timeAt(match, Number(hours), Number(minutes ?? dotted ?? 0), half);
  }
  for (const match of text.matchAll(CHINESE_TIME)) {
    const [, hours = "", minutes = ""] = match;
    yield timeAt(match, chineseValue(hours), minutes === "半" ? 30 : chineseValue(minutes));
  }
  for (const match of text.matchAll(/\b(noon|midday)\b|\bmidnight\b/gi)) yield timeAt(match, match[1] ? 12 : 0, 0);
}
