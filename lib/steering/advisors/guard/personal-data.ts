import type { Detector, Hit } from "./detectors";

const MAX_RUN = 330;
const LATIN = String.raw`a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f`;

/** Returns the length of a match's valid prefix: 0 to reject the match, or its full length to accept all of it. */
type Confirm = (match: string) => number;

/**
 * `pattern` must be global, with matches of bounded length. `character` must match any character that can be in a hit.
 */
function detector(kind: Hit["kind"], pattern: RegExp, character: RegExp, confirm?: Confirm): Detector {
  return {
    find(text, from) {
      const hits: Hit[] = [];
      pattern.lastIndex = from;
      for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
        const length = confirm?.(match[0]) ?? match[0].length;
        if (length > 0) hits.push({ kind, start: match.index, end: match.index + length });
        pattern.lastIndex = match.index + Math.max(1, length);
      }
      return hits;
    },
    openFrom(text) {
      let start = text.length;
      while (start > Math.max(0, text.length - MAX_RUN) && character.test(text.charAt(start - 1))) start--;
      return start;
    },
  };
}

const digitsOf = (text: string): number[] => [...text.replace(/\D/g, "")].map(Number);

function whole(valid: (match: string) => boolean): Confirm {
  return (match) => (valid(match) ? match.length : 0);
}

/** A number may be followed by more digits, such as a card's expiry, so each shorter run of its groups is tried too. */
function longest(valid: (match: string) => boolean): Confirm {
  return (match) =>
    [match.length, ...[...match.matchAll(/[ .-]/g)].map(({ index }) => index).reverse()].find((length) =>
      valid(match.slice(0, length)),
    ) ?? 0;
}

function isCard(text: string): boolean {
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

function isIban(text: string): boolean {
  const compact = text.replaceAll(" ", "");
  const number = (compact.slice(4) + compact.slice(0, 4)).replace(/[A-Z]/gi, (letter) => String(parseInt(letter, 36)));
  return compact.length >= 15 && BigInt(number) % 97n === 1n;
}

function numeric(kind: Hit["kind"], body: string, confirm?: Confirm): Detector {
  const pattern = new RegExp(String.raw`(?<![A-Za-z\d+]|\d[.-])(?:${body})(?![A-Za-z\d]|\.\d)`, "g");
  return detector(kind, pattern, /[\dXx ()+./-]/, confirm);
}

const PHONE_LAYOUTS = [
  String.raw`(?:\+(?!\d\.\d{5})|00(?=[1-9]\d? ))[1-9](?:[ .-]?\(\d{1,4}\)|[ .-]?\d){6,14}`,
  String.raw`(?:1[ .-])?(?:\(\d{3}\)[ -]?|\d{3}[.-])\d{3}[ .-]\d{4}|[2-9]\d\d [2-9]\d\d \d{4}`,
  // Bare digits after a prefix such as ORD- are an order number, not a phone number.
  String.raw`(?<![A-Za-z]-|#)(?:[2-9]\d\d[2-9]\d{6}|1[3-9]\d{9}|07\d{9})|1[3-9]\d[ -]\d{4}[ -]\d{4}`,
  String.raw`0[1-9]\d{1,3}[ /-]\d{3,4}[ -]?\d{3,4}|0[1-9](?:[ .]\d\d){4}`,
];

/** Checksums and fixed layouts keep most order numbers, dates and prices from being taken for personal data. */
export const personalData: Detector[] = [
  detector(
    "email",
    new RegExp(
      String.raw`(?<![\w${LATIN}.%+-])[\w${LATIN}.%+-]{1,64}@(?:[${LATIN}\d-]{1,40}\.){1,5}[a-z]{2,24}(?![a-z])`,
      "gi",
    ),
    new RegExp(String.raw`[\w${LATIN}.%+@-]`, "i"),
    whole((match) => !/^git@|\.(png|jpe?g|gif|svg|webp|js|css)$/i.test(match)),
  ),
  numeric("id", String.raw`[1-9]\d{16}[\dXx]`, whole(isChineseId)),
  numeric("card", String.raw`(?:2[2-7]|[3-6]\d)\d\d(?:\d{9,15}|(?:[ .-]\d{3,6}){2,4})`, longest(isCard)),
  numeric("id", String.raw`(?!000|666|9)\d{3}([ -])(?!00)\d\d\1(?!0000)\d{4}`),
  detector(
    "iban",
    /(?<![A-Za-z\d])[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3})?(?![A-Za-z\d])/g,
    /[A-Z\d ]/,
    longest(isIban),
  ),
  numeric(
    "phone",
    PHONE_LAYOUTS.join("|"),
    whole((match) => digitsOf(match).length >= 8 && !/0{5}$|00 \d+00 \d+00$/.test(match)),
  ),
];
