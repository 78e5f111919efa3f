// Libraries that find dates read one language at a time, and decide between 3/4 and 4/3. Here every reading counts.
import { CHINESE_NUMERAL, chineseValue } from "./number-words";
import { Places, type Span, spanOf } from "./places";

const LANGUAGES = ["en", "en-GB", "de", "fr", "es", "it", "pt", "nl", "pl", "cs", "tr", "ru", "uk", "sv", "id", "ar"];
const NAME = String.raw`(\p{L}{3,12})\.?`;
const DAY = String.raw`(\d{1,2})(?:st|nd|rd|th|er|\.|º)?`;
const GAP = String.raw`[\s-]{1,9}`;
const UNIT = String.raw`(\d{1,4}|${CHINESE_NUMERAL})\s{0,3}`;

/** Year, month and day as they are written. A year or a day may be missing. */
type Fields = (string | undefined)[];

const pattern = (source: string): RegExp => new RegExp(source, "giu");

/** Each way to write a date, with its readings. */
const FORMS: [RegExp, (groups: Fields) => Fields[]][] = [
  [
    pattern(String.raw`(?<!\d)(\d{4})([-/.])(\d{1,2})\2(\d{1,2})(?!\d)`),
    ([year, , month, day]) => [[year, month, day]],
  ],
  [pattern(String.raw`(?<!\d)((?:19|20)\d\d)(\d\d)(\d\d)(?!\d)`), (fields) => [fields]],
  [
    pattern(String.raw`(?<![\d.])(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)(?!\d)`),
    ([first, mark, second, year]) => [[year, second, first], ...(mark === "." ? [] : [[year, first, second]])],
  ],
  [
    pattern(
      String.raw`(?<![\d.])${DAY}(?:${GAP}(?:of|de))?[\s-]{0,9}${NAME}(?:,?(?:${GAP}de)?${GAP}(\d{4})(?!\d)|-(\d\d)(?!\d))?`,
    ),
    ([day, month, year, shortYear]) => [[year ?? shortYear, month, day]],
  ],
  [
    pattern(String.raw`(?<!\p{L})${NAME}${GAP}(?:the )?${DAY}(?!\d)(?:,?${GAP}(\d{4})(?!\d))?`),
    ([month, day, year]) => [[year, month, day]],
  ],
  [pattern(String.raw`(?<!\p{L})${NAME},?(?:${GAP}de)?${GAP}(\d{4})(?!\d)`), ([month, year]) => [[year, month]]],
  [pattern(String.raw`(?:${UNIT}[年년]\s{0,3})?${UNIT}[月월](?:\s{0,3}${UNIT}[日号號일])?`), (fields) => [fields]],
];
const TIME =
  /(?<![\d:])(\d{1,2})(?:[:h时点](\d\d)(?::\d\d)?|\.(\d\d)(?= ?(?:[ap]\.?m|uhr))|(?= ?(?:[ap]\.?m\b|uhr|[时点])))(?: ?([ap])\.?m\b)?/gi;

let months: Map<string, number> | undefined;

function monthNames(language: string, month: "long" | "short"): [string, number][] {
  // Many languages inflect a month's name when a day stands before it.
  const formats = [{ month }, { month, day: "numeric" as const }].map(
    (fields) => new Intl.DateTimeFormat(language, { ...fields, timeZone: "UTC" }),
  );
  return formats.flatMap((format) =>
    Array.from({ length: 12 }, (_, index): [string, number] => {
      const name = format.formatToParts(Date.UTC(2001, index)).find(({ type }) => type === "month")?.value ?? "";
      return [name.toLowerCase().replace(".", ""), index + 1];
    }),
  );
}

function monthOf(written: string): number {
  if (/^[\d\p{sc=Han}]/u.test(written)) return chineseValue(written);
  months ??= new Map(
    LANGUAGES.toReversed().flatMap((language) => [...monthNames(language, "short"), ...monthNames(language, "long")]),
  );
  return months.get(written.toLowerCase()) ?? 0;
}

export const twoDigits = (value: number): string => String(value).padStart(2, "0");

/** 2026-03-02, 2026-03 without a day, and -03-02 without a year. Two digits give a year in either century. */
function keysOf([year, month = "", day]: Fields): string[] {
  const monthNumber = monthOf(month);
  const dayNumber = day === undefined ? 1 : chineseValue(day);
  if (monthNumber < 1 || monthNumber > 12 || dayNumber < 1 || dayNumber > 31) return [];
  const written = year === undefined ? undefined : chineseValue(year);
  const years = written !== undefined && written < 100 ? [2000 + written, 1900 + written] : [written ?? ""];
  return years.map((each) => `${each}-${twoDigits(monthNumber)}${day === undefined ? "" : `-${twoDigits(dayNumber)}`}`);
}

/** The dates in a text that has plain digits, each with the keys of its readings. */
export function* datesOf(text: string): Generator<{ keys: string[]; span: Span }> {
  for (const [form, readingsOf] of FORMS)
    for (const match of text.matchAll(form)) {
      const span = spanOf(match);
      // A full stop after the month's name may end the sentence.
      if (match[0].endsWith(".")) span.end--;
      yield { keys: readingsOf(match.slice(1)).flatMap(keysOf), span };
    }
}

/** The places of a text's dates by their keys, and of its times of day as 14:30. */
export function datesIn(text: string): Places {
  const places = new Places();
  for (const { keys, span } of datesOf(text))
    for (const key of keys)
      for (const each of new Set([key, key.replace(/^(\d+-\d\d)-\d\d$/, "$1")])) places.add(each, span);
  for (const match of text.matchAll(TIME)) {
    const [, hours, minutes, dotted, half] = match;
    const isAfternoon =
      half?.toLowerCase() === "p" || /(下午|晚上)$/.test(text.slice(Math.max(0, match.index - 2), match.index));
    const hour = half || isAfternoon ? (Number(hours) % 12) + (isAfternoon ? 12 : 0) : Number(hours);
    places.add(`${twoDigits(hour)}:${minutes ?? dotted ?? "00"}`, spanOf(match));
  }
  return places.sorted();
}
