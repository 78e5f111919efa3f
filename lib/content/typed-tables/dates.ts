export type DateOrder = "day-first" | "month-first";

const MAX_LENGTH = 45;
const MONTH_LANGUAGES = ["en", "en-GB", "de", "fr", "es", "it", "pt", "nl"];
/** Spreadsheets read 29 as 2029, and 30 as 1930. */
const CENTURY_TURN = 30;

const TIME = /(?:T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(\.\d+)?)? ?([ap]m)? ?(Z|UTC|[+-]\d\d:?\d\d)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.]|年)(\d{1,2})(?:[-/.]|月)(\d{1,2})日?$/;
const DOTTED = /^(\d{1,2})\. ?(\d{1,2})\. ?(\d{4})$|^(\d\d)\.(\d\d)\.(\d\d)$/;
const EITHER_ORDER = /^(\d{1,2})([-/])(\d{1,2})\2(\d{4}|\d\d)$/;
const DAY_AND_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[- ](\p{L}+)\.?,?[- ](\d{4}|\d\d)$/u;
const NAME_AND_DAY = /^(\p{L}+)\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})$/u;

let months: Map<string, number> | undefined;

function monthOf(name = ""): number {
  months ??= new Map(
    MONTH_LANGUAGES.flatMap((language) =>
      (["long", "short"] as const).flatMap((month) => {
        const { format } = new Intl.DateTimeFormat(language, { month, timeZone: "UTC" });
        const nameOf = (index: number): string => format(Date.UTC(2001, index)).toLowerCase().replace(".", "");
        return Array.from({ length: 12 }, (_, index): [string, number] => [nameOf(index), index + 1]);
      }),
    ),
  );
  return months.get(name.toLowerCase()) ?? 0;
}

type Field = string | number | undefined;

/** Year, month and day, as they are written. */
function fieldsOf(text: string, order: DateOrder): [Field, Field, Field] | undefined {
  let found = YEAR_FIRST.exec(text);
  if (found) return [found[1], found[2], found[3]];
  found = DOTTED.exec(text);
  if (found) return [found[3] ?? found[6], found[2] ?? found[5], found[1] ?? found[4]];
  found = EITHER_ORDER.exec(text);
  if (found) return order === "day-first" ? [found[4], found[3], found[1]] : [found[4], found[1], found[3]];
  found = DAY_AND_NAME.exec(text);
  if (found) return [found[3], monthOf(found[2]), found[1]];
  found = NAME_AND_DAY.exec(text);
  return found ? [found[3], monthOf(found[1]), found[2]] : undefined;
}

const twoDigits = (value: Field): string => String(value).padStart(2, "0");

function dayOf(text: string, order: DateOrder): string | undefined {
  const fields = fieldsOf(text, order);
  if (!fields) return undefined;
  const [written = 0, month = 0, day = 0] = fields.map(Number);
  const century = written < CENTURY_TURN ? 2000 : 1900;
  const year = written < 100 ? century + written : written;
  const exists = month >= 1 && month <= 12 && new Date(Date.UTC(year, month - 1, day)).getUTCDate() === day;
  return exists ? `${String(year).padStart(4, "0")}-${twoDigits(month)}-${twoDigits(day)}` : undefined;
}

function timeOf([, hours, minutes, seconds = "00", fraction = "", half, zone = ""]: RegExpExecArray):
  string | undefined {
  const afternoon = half?.toLowerCase() === "pm" ? 12 : 0;
  const hour = half ? (Number(hours) % 12) + afternoon : Number(hours);
  if (hour > 23 || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.slice(-2)}` : "";
  return `${twoDigits(hour)}:${minutes}:${seconds}${fraction}${offset}`;
}

/** A date as SQLite's functions take it: 2024-01-31, or 2024-01-31 14:30:00. Undefined if the text is none. */
export function isoDate(text: string, order: DateOrder): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const clock = text.includes(":") ? TIME.exec(text) : null;
  if (!clock) return dayOf(text, order);
  const day = dayOf(text.slice(0, clock.index), order);
  const time = timeOf(clock);
  return day && time && `${day} ${time}`;
}

const DAY_ZERO = Date.UTC(1899, 11, 30);
const SECONDS_PER_DAY = 86_400;

/** The days from 1954 to 2091, as a spreadsheet counts them. */
export const SERIAL_DAYS = { least: 20_000, most: 70_000 };

export function dateOfSerial(days: number): string {
  const time = new Date(DAY_ZERO + Math.round(days * SECONDS_PER_DAY) * 1000).toISOString();
  return Number.isInteger(days) ? time.slice(0, 10) : time.slice(0, 19).replace("T", " ");
}
