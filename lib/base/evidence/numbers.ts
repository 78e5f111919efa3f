import { CHINESE_NUMBER, chineseValue, NUMBER_WORDS, valuesOfWords } from "./number-words";
import { Places, type Span, spanOf } from "./places";

const NUMERAL = /\.?\d+(?:[.,'’]\d+|[ \u00a0\u202f\u2009]\d{3}(?!\d)){0,12}(?:e[+-]?\d{1,3}\b)?/gi;
const WITH_POINT =
  /^(?:\d{1,3}(?:,\d{3})+|\d{1,2}(?:,\d\d)+,\d{3}|\d{1,3}(?:[\s'’]\d{3})+|\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^(?:\d{1,3}(?:\.\d{3})+|\d{1,3}(?:[\s'’]\d{3})+|\d+)(?:,\d+)?$/;
/** A dash after a letter or a digit is a hyphen or a range, as in 3月-5月. Chinese puts no space before a sign. */
const MINUS =
  /(?:(?<![\p{L}\p{N}-])|(?<=\p{sc=Han})(?<!\d.{1,2}))[-–](?:\p{Sc} ?|[A-Z]{3} )?$|\b(?:[Mm]inus|[Nn]egative) \p{Sc}?$|(?:[负負]|零下)$/u;
const MIXED_CHINESE = /(?<![\d.])\d{1,4}[万萬亿億](?:\d{1,4}[千百万萬]{0,2}){1,3}(?![\d.])/g;
const CHINESE_CHANGE =
  /^[元圆](?:零|([一二三四五六七八九壹贰叁肆伍陆柒捌玖])角)?(?:([一二三四五六七八九壹贰叁肆伍陆柒捌玖])分)?/;
/** Everyday words that are written with numerals. */
const CHINESE_IDIOMS = /一[起定般直样些切旦致]|[统唯万]一|十分(?![钟之])|千万(?=[不别要])|百姓/g;
const FRACTIONS: Record<string, number> = { "½": 0.5, "¼": 0.25, "¾": 0.75 };
const SCALES: [RegExp, number][] = [
  [/^\s{0,3}(?:%|per\s?cent\b|prozent\b)/i, 0.01],
  [/^(?:k\b|\s{1,3}(?:thousand|tausend|mille|tsd)\b|千(?![万克米瓦]))/i, 1e3],
  [/^\s?[万萬](?![亿億])/, 1e4],
  [/^(?:mn?\b|\s{1,3}(?:million(?:s|en)?|millones|mio|mn)\b|\s?百万)/i, 1e6],
  [/^ M\b/, 1e6],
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

/** The sign before a number that starts here, with any currency between them. Empty if it has none. */
export const minusBefore = (text: string, start: number): string =>
  MINUS.exec(text.slice(Math.max(0, start - 12), start))?.[0] ?? "";

/** Whether the number can also be read with the other sign. */
function isSignUnsure(before: string, numeral: string, after: string): boolean {
  // Accounts write a negative amount in brackets, or with the sign after it.
  const isInBrackets = /\((?:\p{Sc} ?)?$/u.test(before) && after.startsWith(")");
  const hasSignAfter = /^-(?![\p{L}\p{N}]|,? (?:and|or|to|und|oder|bis)\b)/u.test(after);
  const followsCurrency = /\b[A-Z]{3}-$/.test(before) && /[.,]/.test(numeral);
  const mayBeBullet = /\n-$/.test(before) && /^\d+$/.test(numeral) && /^ \p{L}{4}/u.test(after);
  return isInBrackets || hasSignAfter || followsCurrency || mayBeBullet;
}

function addNumeral(places: Places, text: string, given: Span): void {
  const followsWord = text[given.start] === "." && /[\p{L}\p{N}.]/u.test(text[given.start - 1] ?? "");
  const start = given.start + Number(followsWord);
  const numeral = text.slice(start, given.end);
  const before = text.slice(Math.max(0, start - 12), start);
  const after = text.slice(given.end, given.end + 16);
  const values = valuesOfNumeral(numeral);
  const minus = minusBefore(text, start);
  const hasOtherSign = isSignUnsure(before, numeral, after);
  const fraction = FRACTIONS[after.charAt(0)];
  const [pattern, scale] = SCALES.find(([each]) => each.test(after)) ?? [];
  const span = { start: start - minus.length, end: given.end };
  for (const magnitude of values) {
    const value = (magnitude + (fraction ?? 0)) * (minus ? -1 : 1);
    places.add(numberKey(value), fraction ? { ...span, end: span.end + 1 } : span);
    if (hasOtherSign) places.add(numberKey(-value), span);
    if (pattern && scale)
      places.add(numberKey(value * scale), { ...span, end: span.end + (pattern.exec(after)?.[0].length ?? 0) });
  }
  // Several numbers may stand side by side: in a row of CSV, in a date, or with only a space between them.
  const isInRow = before.endsWith(",") || /^,\S/.test(after);
  const isAmount = / \d+ /.test(numeral) || /\p{Sc} ?$/u.test(before) || /^ ?\p{Sc}/u.test(after);
  if (values.length > 0 && !isInRow && (isAmount || !numeral.includes(" "))) return;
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
  const blank = (found: string): string => "_".repeat(found.length);
  for (const match of text.matchAll(MIXED_CHINESE)) places.add(chineseValue(match[0]), spanOf(match));
  for (const match of text.replace(MIXED_CHINESE, blank).matchAll(NUMERAL)) addNumeral(places, text, spanOf(match));
  for (const match of text.matchAll(/(?<![\d/.])(?:(\d{1,4}) )?([1-7])\/([2348])(?![\d/])/g))
    places.add(numberKey(Number(match[1] ?? 0) + Number(match[2]) / Number(match[3])), spanOf(match));
  for (const match of text.matchAll(/(?<!\d)[½¼¾]/g)) places.add(FRACTIONS[match[0]] as number, spanOf(match));
  for (const match of text.matchAll(NUMBER_WORDS)) {
    const scalesNumeral =
      /\d\s+$/.test(text.slice(Math.max(0, match.index - 4), match.index)) && /^(thousand|\w+illion)/i.test(match[0]);
    const span = spanOf(match);
    const half = /^ and a half\b/i.exec(text.slice(span.end, span.end + 12))?.[0] ?? "";
    for (const value of scalesNumeral ? [] : valuesOfWords(match[0]))
      places.add(value + (half ? 0.5 : 0), { ...span, end: span.end + half.length });
  }
  for (const match of text.replace(CHINESE_IDIOMS, blank).matchAll(CHINESE_NUMBER)) {
    const [, percent, whole = "", decimals = ""] = match;
    if (/\d/.test(text[match.index - 1] ?? "")) continue;
    const { start, end } = spanOf(match);
    const [change = "", tenths = "", cents = ""] = CHINESE_CHANGE.exec(text.slice(end, end + 6)) ?? [];
    const small = chineseValue(tenths) / 10 + chineseValue(cents) / 100;
    const minus = minusBefore(text, start);
    const value = (chineseValue(whole) + chineseValue(decimals) / 10 ** decimals.length + small) * (minus ? -1 : 1);
    const span = { start: start - minus.length, end: end + (small ? change.length : 0) };
    places.add(numberKey(value), span);
    if (percent) places.add(numberKey(value / 100), span);
  }
  return places.sorted();
}
