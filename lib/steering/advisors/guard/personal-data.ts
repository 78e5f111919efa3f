import { countrySpecs } from "ibantools";
import { type Detector, type Hit, LOOK_BEHIND } from "./detectors";
import { isLabelledOtherwise, speaksOfPhone } from "./number-labels";
import { followsRowOfNumbers, gap, linesOf, withoutPageMarks, WRAP } from "./wraps";

const MAX_RUN = 330;
const ZERO = "0".charCodeAt(0);
const LATIN = String.raw`a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f`;

const GAPS = new RegExp(`${WRAP}|[ .-]{1,2}`, "g");

/**
 * Returns the length of a match's valid prefix: 0 to reject the match, or its full length to accept all of it. `before`
 * is the text that leads up to the match.
 */
type Confirm = (match: string, before: string) => number;

/**
 * `pattern` must be global, with matches of bounded length. `character` must match any character that can be in a hit.
 */
function detector(kind: Hit["kind"], pattern: RegExp, character: RegExp, confirm?: Confirm): Detector {
  return {
    find(text, from) {
      const hits: Hit[] = [];
      pattern.lastIndex = from;
      for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
        const length =
          confirm?.(match[0], text.slice(Math.max(0, match.index - LOOK_BEHIND), match.index)) ?? match[0].length;
        if (length > 0) hits.push({ kind, start: match.index, end: match.index + length });
        pattern.lastIndex = match.index + Math.max(1, length);
      }
      return hits;
    },
    openFrom(text) {
      const tail = withoutPageMarks(text.slice(-MAX_RUN));
      let start = tail.length;
      while (start > 0 && character.test(tail.charAt(start - 1))) start--;
      return text.length - tail.length + start;
    },
  };
}

function digitsOf(text: string): number[] {
  const digits: number[] = [];
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - ZERO;
    if (digit >= 0 && digit <= 9) digits.push(digit);
  }
  return digits;
}

/** A number may be followed by more digits, such as a card's expiry, so each shorter run of its groups is tried too. */
function confirmCard(match: string, before: string): number {
  // In a table of numbers, one pair of rows in ten would pass for a card. A column of wrapped cards is no such table.
  const mayWrap = !followsRowOfNumbers(before) || isCard(before.trimEnd().split("\n").slice(-2).join());
  const own = mayWrap ? match : (linesOf(match)[0] ?? "");
  if (own.length < 13) return 0;
  const lengths = [own.length, ...[...own.matchAll(GAPS)].map(({ index }) => index).reverse()];
  return (
    lengths.find((length) => {
      const lines = linesOf(own.slice(0, length));
      return lines.length <= 2 && isCard(lines.join());
    }) ?? 0
  );
}

function isCard(text: string): boolean {
  if (!/^\D*[2-6]/.test(text)) return false;
  const digits = digitsOf(text).reverse();
  // The Luhn check. `doubled` is the digit sum of twice the digit.
  const doubled = (digit: number): number => (digit === 9 ? 9 : (digit * 2) % 9);
  const sum = digits.reduce((sum, digit, index) => sum + (index % 2 ? doubled(digit) : digit), 0);
  return digits.length >= 13 && digits.length <= 19 && sum % 10 === 0;
}

function isChineseId(text: string): boolean {
  const sum = digitsOf(text.slice(0, 17)).reduce((sum, digit, index) => sum + digit * 2 ** (17 - index), 0);
  return "10X98765432"[sum % 11] === text.slice(17).toUpperCase();
}

/** Takes as many characters as the country's accounts have, and checks their sum. */
function confirmIban(match: string): number {
  const wanted = countrySpecs[match.slice(0, 2).toUpperCase()]?.chars;
  const view = withoutPageMarks(match);
  let compact = "";
  let end = 0;
  for (; wanted && end < view.length && compact.length < wanted; end++)
    compact += view.charAt(end).replace(/[\s-]/, "");
  if (compact.length !== wanted || /[a-z\d]/i.test(match.charAt(end))) return 0;
  let remainder = 0;
  for (const character of compact.slice(4) + compact.slice(0, 4)) {
    const value = parseInt(character, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder === 1 ? end : 0;
}

function isPhone(match: string, before: string): boolean {
  const lines = linesOf(match);
  if (lines.length > 2) return false;
  // Plain groups of digits on two lines are more often two numbers.
  const isDoubtful = lines.length === 2 && (/^[1-9][\d\s]*$/.test(match) || followsRowOfNumbers(before));
  if (isDoubtful && !match.startsWith("+") && !speaksOfPhone(before)) return false;
  if (/^\d+$/.test(match) && isLabelledOtherwise(before)) return false;
  const number = lines.join(" ");
  return digitsOf(number).length >= 8 && !/0{5}$|00 \d+00 \d+00$/.test(number);
}

function numeric(kind: Hit["kind"], body: string, confirm?: Confirm): Detector {
  const pattern = new RegExp(String.raw`(?<![A-Za-z\d+]|\d[.-])(?:${body})(?![A-Za-z\d]|\.\d)`, "g");
  return detector(kind, pattern, /[\dXx ()+./\r\n-]/, confirm);
}

const CARD_LAYOUTS = [
  String.raw`\d{13,19}`,
  String.raw`\d{4}(?:(?:${gap(" .-")}|  )\d{3,6}){2,4}`,
  // A narrow cell breaks a number anywhere.
  String.raw`(?=[\d ]{1,18}\r?\n)\d(?:(?: |\r?\n)?\d){14,15}`,
];

const PHONE_LAYOUTS = [
  // One that has ten digits at a line's end is taken to be whole, so that the next line's first number is left alone.
  String.raw`(?:\+(?!\d\.\d{5})|00(?=[1-9]\d? ))[1-9](?:[ .-]?\(\d{1,4}\)|[ .-]?\d|(?<!(?:\d[ .()-]{0,2}){10})${WRAP}\d(?=\d)){6,14}`,
  String.raw`(?:1[ .-])?(?:\(\d{3}\)${gap(" -")}?|\d{3}(?:[.-]|(?=-)${WRAP}))\d{3}${gap(" .-")}\d{4}`,
  String.raw`[2-9]\d\d${gap(" ")}[2-9]\d\d${gap(" ")}\d{4}`,
  // Bare digits after a prefix such as ORD- are an order number, not a phone number.
  String.raw`(?<![A-Za-z]-|#)(?:[2-9]\d\d[2-9]\d{6}|1[3-9]\d{9}|0[1-9]\d{8,10})`,
  String.raw`1[3-9]\d${gap(" -")}\d{4}${gap(" -")}\d{4}`,
  String.raw`(?:\(0[1-9]\d{0,3}\)${gap(" -")}?|0[1-9]\d{1,3}${gap(" /-")})\d{3,4}${gap(" -")}?\d{3,4}`,
  String.raw`0[1-9](?:${gap(" .")}\d\d){4}|0[1-9](?:[ -]\d{8}|${gap(" ")}\d{4}${gap(" ")}\d{4})`,
];

const iban: Detector = {
  ...detector(
    "iban",
    new RegExp(String.raw`(?<![a-z\d])[a-z]{2}\d\d(?:(?:${gap(" -")}|  )?[a-z\d]){11,31}`, "gi"),
    /./,
    confirmIban,
  ),
  // Any word could be part of one, so only what follows a possible start is held back.
  openFrom(text) {
    const tail = withoutPageMarks(text.slice(-MAX_RUN / 3));
    const found = tail.search(/(?<![a-z\d])(?:[a-z]{1,2}|[a-z]{2}\d|[a-z]{2}\d\d[a-z\d\s-]{0,95})$/i);
    return found < 0 ? text.length : text.length - tail.length + found;
  },
};

/** Checksums and fixed layouts keep most order numbers, dates and prices from being taken for personal data. */
export const personalData: Detector[] = [
  detector(
    "email",
    new RegExp(
      String.raw`(?<![\w${LATIN}.%+-])[\w${LATIN}.%+-]{1,64}@(?:[${LATIN}\d-]{1,40}\.){1,5}[a-z]{2,24}(?![a-z])`,
      "gi",
    ),
    new RegExp(String.raw`[\w${LATIN}.%+@-]`, "i"),
    (match) => (/^git@|\.(png|jpe?g|gif|svg|webp|js|css)$/i.test(match) ? 0 : match.length),
  ),
  numeric("id", String.raw`[1-9]\d{16}[\dXx]`, (match) => (isChineseId(match) ? match.length : 0)),
  ...CARD_LAYOUTS.map((layout) => numeric("card", String.raw`(?=2[2-7]|[3-6]\d)${layout}`, confirmCard)),
  numeric("id", String.raw`(?!000|666|9)\d{3}(?: (?!00)\d\d |(?=-)${gap("-")}(?!00)\d\d(?=-)${gap("-")})(?!0000)\d{4}`),
  iban,
  numeric("phone", PHONE_LAYOUTS.join("|"), (match, before) => (isPhone(match, before) ? match.length : 0)),
];
