// Libraries that find dates read one language at a time, and decide between 3/4 and 4/3. Here every reading counts,
// unless the text's other dates show its order.
import { CHINESE_NUMERAL, chineseValue } from "./number-words";
import { Places, type Span, spanOf } from "./places";
import { timesOf, twoDigits } from "./times";

const LANGUAGES = ["en", "en-GB", "de", "fr", "es", "it", "pt", "nl", "pl", "cs", "tr", "ru", "uk", "sv", "id", "ar"];
const NAME = String.raw`(\p{L}{3,12})\.?`;
const DAY = String.raw`(\d{1,2})(?:st|nd|rd|th|er|\.|º)?`;
const GAP = String.raw`[\s-]{1,9}`;
const UNIT = String.raw`(\d{1,4}|${CHINESE_NUMERAL})\s{0,3}`;

/** Year, month and day as they are written. A year or a day may be missing. */
type Fields = (string | undefined)[];

const pattern = (source: string): RegExp => new RegExp(source, "giu");

/** What comes first in a text's dates, if they show it. */
type Order = "day" | "month" | undefined;

const UNTIL = String.raw`(?: ?[-–] ?| (?:to|and|bis) )`;
const IN_DIGITS = pattern(String.raw`(?<![\d.])(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)(?!\d)`);

function orderIn(text: string): Order {
  const dates = [...text.matchAll(IN_DIGITS)].filter(([, , mark]) => mark !== ".");
  const isDay = (field: string | undefined): boolean => Number(field) > 12 && Number(field) <= 31;
  const hasDayFirst = dates.some(([, first, , second]) => isDay(first) && Number(second) <= 12);
  const hasMonthFirst = dates.some(([, first, , second]) => isDay(second) && Number(first) <= 12);
  if (hasDayFirst === hasMonthFirst) return undefined;
  return hasDayFirst ? "day" : "month";
}

/** Each way to write a date, with its readings. */
const FORMS: [RegExp, (groups: Fields, order: Order) => Fields[]][] = [
  [
    pattern(String.raw`(?<!\d)(\d{4})([-/.]) ?(\d{1,2})\2 ?(\d{1,2})(?!\d)`),
    ([year, , month, day]) => [[year, month, day]],
  ],
  [pattern(String.raw`(?<!\d)((?:19|20)\d\d)(\d\d)(\d\d)(?!\d)`), (fields) => [fields]],
  [
    IN_DIGITS,
    ([first, mark, second, year], order) => [
      ...(order === "month" && mark !== "." ? [] : [[year, second, first]]),
      ...(order === "day" || mark === "." ? [] : [[year, first, second]]),
    ],
  ],
  [pattern(String.raw`(?<![\d./-])(\d\d?)[/.]((?:19|20)\d\d)(?!\d)`), ([month, year]) => [[year, month]]],
  [
    pattern(String.raw`(?<![\d.])(\d\d?)([/ ]?)(\p{L}{3})\2(\d{4}|\d\d)(?![\d:])`),
    ([day, , month, year]) => [[year, month, day]],
  ],
  [
    pattern(String.raw`(?<![\d.])${DAY}${UNTIL}${DAY}${GAP}${NAME},?${GAP}(\d{4})(?!\d)`),
    ([first, , month, year]) => [[year, month, first]],
  ],
  [
    pattern(String.raw`(?<!\p{L})${NAME}${GAP}${DAY}${UNTIL}${DAY},?${GAP}(\d{4})(?!\d)`),
    ([month, first, last, year]) => [
      [year, month, first],
      [year, month, last],
    ],
  ],
  [
    pattern(
      String.raw`(?<![\d.])${DAY}(?:${GAP}(?:of|de))?[\s-]{0,9}${NAME}(?:,?(?:${GAP}de)?${GAP}(\d{4})(?!\d)|-(\d\d)(?!\d))?`,
    ),
    ([day, month, year, shortYear]) => [[year ?? shortYear, month, day]],
  ],
  [
    pattern(String.raw`(?<!\p{L})${NAME}${GAP}(?:the )?${DAY}(?!\d)(?:(?:,?${GAP}|,)(\d{4})(?!\d))?`),
    ([month, day, year]) => [[year, month, day]],
  ],
  [pattern(String.raw`(?<!\p{L})${NAME},?(?:${GAP}de)?${GAP}(\d{4})(?!\d)`), ([month, year]) => [[year, month]]],
  [pattern(String.raw`(?:${UNIT}[年년]\s{0,3})?${UNIT}[月월](?:\s{0,3}${UNIT}[日号號일])?`), (fields) => [fields]],
];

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
  const order = orderIn(text);
  for (const [form, readingsOf] of FORMS)
    for (const match of text.matchAll(form)) {
      const span = spanOf(match);
      // A full stop after the month's name may end the sentence.
      if (match[0].endsWith(".")) span.end--;
      yield { keys: readingsOf(match.slice(1), order).flatMap(keysOf), span };
    }
}

/** The places of a text's dates by their keys, and of its times of day as 14:30. */
export function datesIn(text: string): Places {
  const places = new Places();
  for (const { keys, span } of datesOf(text))
    for (const key of keys)
      for (const each of new Set([key, key.replace(/^(\d+-\d\d)-\d\d$/, "$1")])) places.add(each, span);
  for (const { key, span } of timesOf(text)) places.add(key, span);
  return places.sorted();
}
