import type { ColumnType, TableValue } from "@/lib/base/domain/file";
import { booleanOf, type ColumnSurvey } from "./column-survey";
import { type DateOrder, dateOfSerial, isoDate, SERIAL_DAYS } from "./dates";
import type { Cell } from "./grid";
import { type DecimalMark, parseWritten, plainNumber, valueOf } from "./numbers";

/** How a column is read. */
export interface Typing {
  type: ColumnType;
  unit?: string;
  /** Converts a cell that is not empty. Undefined if it does not fit the type. */
  convert(cell: Cell): TableValue | undefined;
  /** Whether some of the surveyed cells do not fit. */
  hasMisfits?: boolean;
  /** What had to be decided without proof. */
  note?: string;
}

/** What a table's other columns, or else its format, say of a column that can be read in two ways. */
export interface Habits {
  mark: DecimalMark;
  isMarkProven: boolean;
  order: DateOrder | undefined;
}

/** The share of a column's cells that must fit a type. */
const MOST = 0.75;
const FEW = 0.05;
const MAX_REMEMBERED_DATES = 50_000;
const DATE_NAME = /(?<![a-z])(date|datum|fecha|дата)(?![a-z])|[a-z]datum$|日期|日付/i;

const CODE_NAME = /(?<![a-z])(id|no|nr|ref|sku|zip|plz)(?![a-z])|code|(number|nummer)$|phone|[号码]$/i;

const inWords = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, " ");

const asText = (note?: string): Typing => ({ type: "text", convert: String, note });

function winner<Key extends string>(counts: Record<Key, number>): Key | undefined {
  const [[first, firstCount], [second, secondCount]] = Object.entries(counts) as [[Key, number], [Key, number]];
  if (firstCount === secondCount) return undefined;
  return firstCount > secondCount ? first : second;
}

/** The one answer that the columns give, if they agree. */
function agreed<Value>(answers: (Value | undefined)[]): Value | undefined {
  const given = new Set(answers.filter((answer) => answer !== undefined));
  return given.size === 1 ? [...given][0] : undefined;
}

const countOf = (counts: Record<string, number>): number => Math.max(...Object.values(counts));

export function habitsOf(surveys: ColumnSurvey[], likelyMark: DecimalMark): Habits {
  const numeric = surveys.filter(({ numbers, filled }) => countOf(numbers) >= filled * MOST);
  const dated = surveys.filter(({ dates, filled }) => countOf(dates) >= filled * MOST);
  const mark = agreed(numeric.map(({ numbers }) => winner(numbers)));
  const order = agreed(dated.map(({ dates }) => winner(dates)));
  return { mark: mark ?? likelyMark, isMarkProven: mark !== undefined, order };
}

function numberConverter(mark: DecimalMark, unit: string, isWhole: boolean): (cell: Cell) => number | undefined {
  const markCode = mark.charCodeAt(0);
  function read(text: string): number | undefined {
    const written = parseWritten(text);
    return written && (written.unit === "" || written.unit === unit) ? valueOf(written, mark) : undefined;
  }
  return (cell) => {
    const value = typeof cell === "number" ? cell : (plainNumber(cell, markCode) ?? read(cell));
    return isWhole && !Number.isSafeInteger(value) ? undefined : value;
  };
}

function asSerialDates(name: string, { type, convert, hasMisfits }: Typing): Typing {
  return {
    type: type === "integer" ? "date" : "datetime",
    hasMisfits,
    convert(cell) {
      const days = convert(cell);
      const isDay = typeof days === "number" && days >= SERIAL_DAYS.least && days <= SERIAL_DAYS.most;
      return isDay ? dateOfSerial(days) : undefined;
    },
    note: `The numbers in “${name}” are read as a spreadsheet's count of days, and given as dates.`,
  };
}

function asNumbers(name: string, survey: ColumnSurvey, habits: Habits): Typing {
  const { numbers, filled, units, codes, doubtfulNumber } = survey;
  const provenMark = winner(numbers);
  const mark = provenMark ?? habits.mark;
  const named = [...units.keys()].filter(Boolean);
  const [only = ""] = named;
  // A few cells such as 12k among plain numbers are slips, and a currency that only some cells show is not.
  const isUnit = named.length === 1 && (/\p{Sc}/u.test(only) || (units.get(only) ?? 0) >= numbers[mark] * MOST);
  const unit = isUnit ? only : "";
  const fitting = Math.min(numbers[mark], (units.get("") ?? 0) + (unit ? (units.get(unit) ?? 0) : 0));
  const isWhole = !survey.hasFraction[mark];
  const mayBeCodes = isWhole && codes > 0 && survey.marked === 0 && !unit && (units.has("") || named.length > 4);
  if (mayBeCodes && CODE_NAME.test(inWords(name))) return asText();
  if (mayBeCodes && codes > filled * FEW)
    return asText(`“${name}” has codes among its numbers, so it is kept as text.`);
  if (fitting < filled * MOST && named.length > 0)
    return asText(`“${name}” has numbers in different units (${named.slice(0, 3).join(", ")}), so it is kept as text.`);

  const convert = numberConverter(mark, unit, isWhole);
  const typing: Typing = { type: isWhole ? "integer" : "number", convert, hasMisfits: fitting < filled };
  if (unit) typing.unit = unit;
  const isUsualPoint = mark === "." && !doubtfulNumber?.includes(",") && survey.unmarked === 0 && !/\p{Sc}/u.test(unit);
  if (doubtfulNumber && !provenMark && !habits.isMarkProven && !isUsualPoint)
    typing.note = `In “${name}”, ${doubtfulNumber} is read as ${convert(doubtfulNumber)}. If that is wrong, save the file without separators between thousands.`;
  const mayBeDays = !unit && survey.least >= SERIAL_DAYS.least && survey.most <= SERIAL_DAYS.most;
  return mayBeDays && DATE_NAME.test(inWords(name)) ? asSerialDates(name, typing) : typing;
}

function asDates(name: string, { dates, filled, doubtfulDate, hasTime }: ColumnSurvey, habits: Habits): Typing {
  const proven = winner(dates) ?? habits.order;
  if (doubtfulDate && !proven)
    return asText(
      `In “${name}”, ${doubtfulDate} may have the day or the month first, so the column is kept as text. Say which it is, or save dates as 2024-01-31.`,
    );
  const order = proven ?? "day-first";
  const known = new Map<Cell, string | undefined>();
  function convert(cell: Cell): string | undefined {
    let date = known.get(cell);
    if (date) return date;
    date = isoDate(String(cell), order);
    // Unproven, the order holds only for dates that it makes no difference to.
    if (!proven && date !== isoDate(String(cell), "month-first")) return undefined;
    if (!hasTime && date?.includes(" ")) return undefined;
    if (known.size < MAX_REMEMBERED_DATES) known.set(cell, date);
    return date;
  }
  return { type: hasTime ? "datetime" : "date", convert, hasMisfits: dates[order] < filled };
}

export function typingOf(name: string, survey: ColumnSurvey, habits: Habits): Typing {
  const { filled, booleans, numbers, dates, codes } = survey;
  if (filled === 0) return asText();
  if (booleans === filled) return { type: "boolean", convert: (cell) => booleanOf(String(cell)) };
  if (countOf(numbers) >= filled * MOST) return asNumbers(name, survey, habits);
  if (countOf(dates) >= filled * MOST) return asDates(name, survey, habits);
  const isMixed = countOf(numbers) * 2 >= filled && codes === 0;
  return asText(isMixed ? `“${name}” mixes numbers with other text, so it is kept as text.` : undefined);
}
