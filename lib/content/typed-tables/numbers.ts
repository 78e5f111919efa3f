export type DecimalMark = "." | ",";

/** A number as somebody wrote it, taken apart. Which of its marks is the decimal one is still open. */
export interface WrittenNumber {
  digits: string;
  exponent: string;
  isNegative: boolean;
  /** Empty if it has none. */
  unit: string;
}

const MAX_LENGTH = 40;
const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|(?:EUR|USD|GBP|CHF|JPY|CNY|RMB|CAD|AUD|INR|SEK|NOK|DKK|PLN|Rs\.?|kr\.?) `;
const WRITTEN = new RegExp(
  String.raw`^(?<before>[-+(]?) ?(?<currency>${CURRENCY})? ?(?<inside>[-+(]?)(?<digits>\d(?:[\d.,' ]*\d)?|[.,]\d+)` +
    String.raw`(?<exponent>[eE][-+]?\d{1,3})?(?<after>[-)]?) ?(?<unit>[\p{L}\p{Sc}%°][\p{L}\p{Sc}/.]{0,7}[23]?)?(?<end>[-)]?)$`,
  "u",
);
/** As in 50,- for 50,00. */
const NO_CENTS = /(?<=\d)(?<mark>[.,])--?(?=\D*$)/;
const GROUPED: Record<DecimalMark, RegExp> = {
  ".": /^(\d*|[1-9]\d{0,2}((,\d{2,3})*,\d{3}|([ ']\d{3})+))(\.\d+)?$/,
  ",": /^(\d*|[1-9]\d{0,2}([. ']\d{3})+)(,\d+)?$/,
};

/** Digits that are a name and no amount: with leading zeros, too long to be held exactly, or a telephone number. */
export const isCode = (text: string): boolean => /^(0\d+|\d{16,}|\+\d[\d ]{8,})$/.test(text);

export function parseWritten(given: string): WrittenNumber | undefined {
  if (given.length > MAX_LENGTH) return undefined;
  const text = given.normalize("NFKC").replace(/[−–]/g, "-").replaceAll("’", "'").replace(NO_CENTS, "$<mark>00");
  const parts = WRITTEN.exec(text)?.groups;
  if (!parts || isCode(text)) return undefined;
  const signs = `${parts.before}${parts.inside}${parts.after}${parts.end}`;
  if (!["", "+", "-", "()"].includes(signs)) return undefined;
  return {
    digits: parts.digits ?? "",
    exponent: parts.exponent ?? "",
    isNegative: signs === "-" || signs === "()",
    unit: `${parts.currency?.trim() ?? ""}${parts.unit ?? ""}`,
  };
}

/** Undefined if the digits cannot be read with this decimal mark. */
export function valueOf({ digits, exponent, isNegative }: WrittenNumber, mark: DecimalMark): number | undefined {
  if (!GROUPED[mark].test(digits)) return undefined;
  const plain = mark === "." ? digits.replace(/[,' ]/g, "") : digits.replace(/[.' ]/g, "").replace(",", ".");
  const value = Number(plain + exponent);
  if (!Number.isFinite(value)) return undefined;
  return isNegative && value !== 0 ? -value : value;
}

const MAX_EXACT_DIGITS = 15;
const ZERO = 48;
const MINUS = 45;

/** Reads the usual case, such as -12.5, several times faster than `parseWritten`. Undefined for any other. */
export function plainNumber(text: string, markCode: number): number | undefined {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  if (text.length === start || text.length > MAX_EXACT_DIGITS) return undefined;
  let whole = 0;
  let scale = 0;
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === markCode && scale === 0 && index > start && index < text.length - 1) scale = 1;
    else if (code < ZERO || code > ZERO + 9) return undefined;
    else if (whole === 0 && scale === 0 && index > start) return undefined;
    else {
      whole = whole * 10 + code - ZERO;
      scale *= 10;
    }
  }
  // Both are exact, so the quotient is rounded just as Number(text) is.
  const value = scale > 0 ? whole / scale : whole;
  return start > 0 && value > 0 ? -value : value;
}
