import { CHINESE_NUMBER, chineseValue, NUMBER_WORDS, valuesOfWords } from "./number-words";
import { Places, type Span, spanOf } from "./places";

const NUMERAL = /\.?\d+(?:[.,'’]\d+|[ \u00a0\u202f\u2009]\d{3}(?!\d)){0,12}(?:e[+-]?\d{1,3}\b)?/gi;
const WITH_POINT =
  /^(?:\d{1,3}(?:,\d{3})+|\d{1,2}(?:,\d\d)+,\d{3}|\d{1,3}(?:[\s'’]\d{3})+|\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^(?:\d{1,3}(?:\.\d{3})+|\d{1,3}(?:[\s'’]\d{3})+|\d+)(?:,\d+)?$/;
const MINUS = /(?<![\p{L}\p{N}-])[-–]\p{Sc}?$|\b(?:minus|negative) \p{Sc}?$|[负負]$/iu;
const FRACTIONS: Record<string, number> = { "½": 0.5, "¼": 0.25, "¾": 0.75 };
const SCALES: [RegExp, number][] = [
  [/^\s{0,3}(?:%|per\s?cent\b|prozent\b)/i, 0.01],
  [/^(?:k\b|\s{1,3}(?:thousand|tausend|mille|tsd)\b|千(?![万克米瓦]))/i, 1e3],
  [/^\s?[万萬](?![亿億])/, 1e4],
  [/^(?:mn?\b|\s{1,3}(?:million(?:s|en)?|millones|mio|mn)\b|\s?百万)/i, 1e6],
  [/^\s?千万/, 1e7],
  [/^\s?[亿億]/, 1e8],
  [/^(?:bn?\b|\s{1,3}(?:billion|bn|mrd|milliard(?:e|en|s)?)\b)/i, 1e9],
  [/^(?:\s{1,3}trillion\b|\s?万亿)/i, 1e12],
];

/** Two ways to compute a number may differ in its last digits. */
export const numberKey = (value: number): number =>
  Number.isInteger(value) ? value + 0 : Number(value.toPrecision(13));

/** What a numeral can mean: 1,234 is a thousand and more, or one and a bit. Empty if it is no single number. */
export function valuesOfNumeral(numeral: string): number[] {
  if (/^\d+$/.test(numeral)) return [Number(numeral)];
  return [
    ...(WITH_POINT.test(numeral) && /\d/.test(numeral) ? [Number(numeral.replace(/[,\s'’]/g, ""))] : []),
    ...(WITH_COMMA.test(numeral) && !/^0\./.test(numeral)
      ? [Number(numeral.replace(/[.\s'’]/g, "").replace(",", "."))]
      : []),
  ];
}

function addNumeral(places: Places, text: string, given: Span): void {
  const followsWord = text[given.start] === "." && /[\p{L}\p{N}.]/u.test(text[given.start - 1] ?? "");
  const start = given.start + Number(followsWord);
  const numeral = text.slice(start, given.end);
  const before = text.slice(Math.max(0, start - 12), start);
  const after = text.slice(given.end, given.end + 16);
  const values = valuesOfNumeral(numeral);
  const minus = MINUS.exec(before)?.[0] ?? "";
  // Accounts write a negative amount in brackets, or with the sign after it.
  const mayBeNegative = (/\(\p{Sc}?$/u.test(before) && after.startsWith(")")) || /^-(?![\p{L}\p{N}])/u.test(after);
  const fraction = FRACTIONS[after.charAt(0)];
  const [pattern, scale] = SCALES.find(([each]) => each.test(after)) ?? [];
  const span = { start: start - minus.length, end: given.end };
  for (const magnitude of values) {
    const value = (magnitude + (fraction ?? 0)) * (minus ? -1 : 1);
    places.add(numberKey(value), fraction ? { ...span, end: span.end + 1 } : span);
    if (mayBeNegative) places.add(numberKey(-value), span);
    if (pattern && scale)
      places.add(numberKey(value * scale), { ...span, end: span.end + (pattern.exec(after)?.[0].length ?? 0) });
  }
  // Several numbers may stand side by side: in a row of CSV, in a date, or with only a space between them.
  const isInRow = before.endsWith(",") || /^,\S/.test(after);
  if (values.length > 0 && !isInRow && !numeral.includes(" ")) return;
  const separator = [/ /, /,/, /\D/].find((each) => each.test(numeral));
  if (!separator) return;
  let at = start;
  for (const part of numeral.split(separator)) {
    if (part) addNumeral(places, text, { start: at, end: at + part.length });
    at += part.length + 1;
  }
}

/** The places of a text's numbers, by their values. The text must have plain digits. */
export function numbersIn(text: string): Places {
  const places = new Places();
  for (const match of text.matchAll(NUMERAL)) addNumeral(places, text, spanOf(match));
  for (const match of text.matchAll(/(?<!\d)[½¼¾]/g)) places.add(FRACTIONS[match[0]] as number, spanOf(match));
  for (const match of text.matchAll(NUMBER_WORDS)) {
    const scalesNumeral =
      /\d\s+$/.test(text.slice(Math.max(0, match.index - 4), match.index)) && /^(thousand|\w+illion)/i.test(match[0]);
    for (const value of scalesNumeral ? [] : valuesOfWords(match[0])) places.add(value, spanOf(match));
  }
  for (const match of text.matchAll(CHINESE_NUMBER)) {
    const [, percent, whole = "", decimals = ""] = match;
    if (/\d/.test(text[match.index - 1] ?? "")) continue;
    const value = chineseValue(whole) + chineseValue(decimals) / 10 ** decimals.length;
    places.add(numberKey(value), spanOf(match));
    if (percent) places.add(numberKey(value / 100), spanOf(match));
  }
  return places.sorted();
}
