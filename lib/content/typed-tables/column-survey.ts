import { type DateOrder, isoDate } from "./dates";
import type { Cell } from "./grid";
import { type DecimalMark, isCode, parseWritten, valueOf } from "./numbers";

/** After this many cells, a column that is mostly words is no longer examined. */
const SURELY_TEXT = 500;
const MAX_UNITS = 20;
const MISSING = /^(n\/?a|n\.a\.|nan|null|none|nil|[-+]?inf(inity)?|[-–—?.]+|#[A-Z/0_]+[!?]?|#ERROR_.*|\\N)$/i;
const IDENTIFIER = /^(?=.*\d)(?=.*[A-Za-z])[\w-]+$/;
const BOOLEANS = new Map(Object.entries({ true: 1, false: 0, wahr: 1, falsch: 0, vrai: 1, faux: 0 }));

/** What people and programs write where there is no value. */
export const isMissing = (text: string): boolean => text.length < 20 && MISSING.test(text);

export const booleanOf = (text: string): number | undefined => BOOLEANS.get(text) ?? BOOLEANS.get(text.toLowerCase());

/** Counts the ways in which a column's cells can be read. */
export class ColumnSurvey {
  /** The cells that hold a value. Words for a missing one do not count. */
  filled = 0;
  isUsed = false;
  booleans = 0;
  /** Such as 007 or C536. */
  codes = 0;
  numbers: Record<DecimalMark, number> = { ".": 0, ",": 0 };
  hasFraction: Record<DecimalMark, boolean> = { ".": false, ",": false };
  /** How many numbers are written with a mark of either kind, and how many with none. */
  marked = 0;
  unmarked = 0;
  /** Of the numbers as they are with a decimal point. */
  least = Infinity;
  most = -Infinity;
  /** How many numbers have each unit. "" stands for none. */
  units = new Map<string, number>();
  dates: Record<DateOrder, number> = { "day-first": 0, "month-first": 0 };
  hasTime = false;
  /** The first cells that have two readings. */
  doubtfulNumber: string | undefined;
  doubtfulDate: string | undefined;
  private words = 0;

  add(cell: Cell): void {
    if (cell === "") return;
    this.isUsed = true;
    if (typeof cell === "string" && isMissing(cell)) return;
    this.filled++;
    if (this.words > SURELY_TEXT && this.words * 2 > this.filled) this.words++;
    else if (typeof cell === "number") this.addNumber({ ".": cell, ",": cell }, "");
    else if (booleanOf(cell) !== undefined) this.booleans++;
    else if (!this.tryNumber(cell) && !this.tryDate(cell)) {
      this.words++;
      if (cell.length < 40 && (isCode(cell) || IDENTIFIER.test(cell))) this.codes++;
    }
  }

  private tryNumber(text: string): boolean {
    const written = parseWritten(text);
    if (!written) return false;
    const values = { ".": valueOf(written, "."), ",": valueOf(written, ",") };
    if (values["."] === undefined && values[","] === undefined) return false;
    const hasBoth = values["."] !== undefined && values[","] !== undefined;
    if (hasBoth && values["."] !== values[","]) this.doubtfulNumber ??= text;
    if (written.unit && IDENTIFIER.test(text)) this.codes++;
    if (/\D/.test(written.digits)) this.marked++;
    else this.unmarked++;
    this.addNumber(values, written.unit);
    return true;
  }

  private addNumber(values: Record<DecimalMark, number | undefined>, unit: string): void {
    for (const mark of [".", ","] as const) {
      if (values[mark] === undefined) continue;
      this.numbers[mark]++;
      this.hasFraction[mark] ||= !Number.isSafeInteger(values[mark]);
    }
    const value = values["."] ?? values[","] ?? 0;
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
    if (this.units.size < MAX_UNITS || this.units.has(unit)) this.units.set(unit, (this.units.get(unit) ?? 0) + 1);
  }

  private tryDate(text: string): boolean {
    const dayFirst = isoDate(text, "day-first");
    const monthFirst = isoDate(text, "month-first");
    const either = dayFirst ?? monthFirst;
    if (!either) return false;
    if (dayFirst) this.dates["day-first"]++;
    if (monthFirst) this.dates["month-first"]++;
    if (dayFirst && monthFirst && dayFirst !== monthFirst) this.doubtfulDate ??= text;
    this.hasTime ||= either.includes(" ");
    return true;
  }
}
