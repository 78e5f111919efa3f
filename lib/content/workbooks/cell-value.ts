import type { CellObject } from "@e965/xlsx";
import { format, getFormatInfo } from "numfmt";

/** A number where the cell shows a plain one. Dates, percentages, codes and errors are text. */
export type CellValue = string | number;

const DAYS_FROM_1900_TO_1904 = 1462;
const SECONDS_IN_A_DAY = 86_400;
const CURRENCY = /\[\$([^\]-]+)[\]-]|(\p{Sc})(?!-)/u;

const UNIT = /^[#0,.\\ ]+"( ?\p{L}[^"]{0,20})"$/u;

type Shown = "number" | "percent" | "date" | "time" | "code";

const shownAs = new Map<string, Shown>();

function kindOf(pattern: string): Shown {
  if (/^[0 ()-]*00[0 ()-]*$/.test(pattern.replace(/["\\]/g, ""))) return "code";
  try {
    const { type, isDate, isPercent } = getFormatInfo(pattern);
    if (isDate) return type === "time" ? "time" : "date";
    return isPercent ? "percent" : "number";
  } catch {
    return "number";
  }
}

/** Excel shows 15 significant digits. Any further digits are floating-point noise. */
const rounded = (value: number): number => Number(value.toPrecision(15));

function numberAs(value: number, pattern: string, startsIn1904: boolean): CellValue {
  const kind = shownAs.get(pattern) ?? kindOf(pattern);
  shownAs.set(pattern, kind);
  if (kind === "percent") return `${rounded(value * 100)}%`;
  if (kind === "code" && Number.isInteger(value)) return format(pattern, value);
  if (kind !== "date" && kind !== "time") return rounded(value);
  const days = Math.round(value * SECONDS_IN_A_DAY) / SECONDS_IN_A_DAY;
  if (kind === "time" && (pattern.includes("[") || days < 366))
    return `${days < 0 ? "-" : ""}${format("[hh]:mm:ss", Math.abs(days))}`;
  const serial = days + (startsIn1904 ? DAYS_FROM_1900_TO_1904 : 0);
  const written = format(Number.isInteger(serial) ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss", serial);
  return /^\d/.test(written) ? written : rounded(value);
}

/** A cell's whole value, however its format rounds it. Dates and times are in ISO form. */
export function cellValue(
  { t: type, v: value, z: pattern = "General", w: shown, f: formula }: CellObject,
  startsIn1904: boolean,
): CellValue {
  if (type === "z" || value === undefined) return formula ? `=${formula}` : "";
  if (type === "e") return shown ?? "#N/A";
  if (typeof value === "number") return Number.isFinite(value) ? numberAs(value, String(pattern), startsIn1904) : "";
  return value instanceof Date ? value.toISOString().replace(/T00:00:00.000Z$|\.000Z$/, "") : String(value);
}

/** The currency, or another unit, that a number's format shows. */
export function currencyOf({ t: type, z: pattern }: CellObject): string | undefined {
  if (type !== "n" || typeof pattern !== "string" || pattern === "General") return undefined;
  const [, named, sign] = CURRENCY.exec(pattern) ?? [];
  return named ?? sign ?? UNIT.exec(pattern)?.[1]?.trim();
}
