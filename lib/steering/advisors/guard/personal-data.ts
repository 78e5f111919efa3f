import { countrySpecs } from "ibantools";
import { type Detector, type Hit, LOOK_BEHIND } from "./detectors";

const MAX_RUN = 330;
const LATIN = String.raw`a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f`;

/** The end of a line inside a number, perhaps also of a page. `plainView` has made two breaks of JSON's `\n`. */
const WRAP = String.raw`[ -]?(?:\r?\n){1,4}(?:\[Page \d{1,5}\]\n)? {0,8}`;
const WRAPS = new RegExp(WRAP, "g");
const GAPS = new RegExp(`${WRAP}|[ .-]`, "g");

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
      let start = text.length;
      while (start > Math.max(0, text.length - MAX_RUN) && character.test(text.charAt(start - 1))) start--;
      return start;
    },
  };
}

const digitsOf = (text: string): number[] => [...text.replace(/\D/g, "")].map(Number);

/**
 * A number may be followed by more digits, such as a card's expiry or the next line's, so each shorter run of its groups
 * is tried too. `valid` gets each with a space for its wrap. Lines are long, so a number that wraps twice is a list.
 */
function longest(valid: (match: string) => boolean): Confirm {
  return (match) => {
    const lengths = [match.length, ...[...match.matchAll(GAPS)].map(({ index }) => index).reverse()];
    const isValid = (length: number): boolean => {
      const lines = match.slice(0, length).split(WRAPS);
      return lines.length <= 2 && valid(lines.join(" "));
    };
    return lengths.find(isValid) ?? 0;
  };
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

/** In small letters, which hashes and ids have too, the length must also be that of the country's accounts. */
function isIban(text: string): boolean {
  const compact = text.replace(/[ -]/g, "");
  if (!/^[a-z\d]{15,34}$/i.test(compact)) return false;
  const isCapitals = compact === compact.toUpperCase();
  if (!isCapitals && countrySpecs[compact.slice(0, 2).toUpperCase()]?.chars !== compact.length) return false;
  const number = (compact.slice(4) + compact.slice(0, 4)).replace(/[A-Z]/gi, (letter) => String(parseInt(letter, 36)));
  return BigInt(number) % 97n === 1n;
}

const PHONE_WORD = /phone|tel|mobil|cell|fax|call|contact|whatsapp|handy|电话|手机|联系/i;
const OTHER_LABEL =
  /(?:\b(?:order|invoice|ref|reference|tracking|ticket|serial|isbn|sku|id|price|total|amount|(?:bestell|rechnungs|auftrags|kunden)\w*|commande|facture)\b|单号|订单|编号|金额|价格)(?:[\s.:#=*"'°-]|number|no|nr|id|is|was|of|n|号|是|为)*$/i;

/** Whether the words before a bare run of digits, or its key in JSON, say that it is something else than a phone's. */
function isLabelledOtherwise(before: string): boolean {
  const [, key, quote] = /"([^"\n]{1,50})\\?":\s{0,2}(\\?"?)$/.exec(before) ?? [];
  if (key !== undefined && PHONE_WORD.test(key)) return false;
  // A phone's number is hardly ever stored as a number.
  if (key !== undefined && !quote) return true;
  return OTHER_LABEL.test(before.replace(/([a-z])([A-Z])/g, "$1 $2").replaceAll("_", " "));
}

function isPhone(match: string, before: string): boolean {
  if (/^\d+$/.test(match) && isLabelledOtherwise(before)) return false;
  return digitsOf(match).length >= 8 && !/0{5}$|00 \d+00 \d+00$/.test(match);
}

function numeric(kind: Hit["kind"], body: string, confirm?: Confirm): Detector {
  const pattern = new RegExp(String.raw`(?<![A-Za-z\d+]|\d[.-])(?:${body})(?![A-Za-z\d]|\.\d)`, "g");
  return detector(kind, pattern, /[\dXx ()+./\r\n-]/, confirm);
}

/** A gap between two groups of digits: one of these characters, or a wrap. */
const gap = (characters: string): string => `(?:${WRAP}|[${characters}])`;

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
    new RegExp(
      String.raw`(?<![A-Za-z\d])[A-Z]{2}\d\d(?:${gap(" -")}?[A-Z\d]{4}){2,7}(?:${gap(" -")}?[A-Z\d]{1,3})?(?![A-Za-z\d])`,
      "gi",
    ),
    /./,
    longest(isIban),
  ),
  // Any word could be part of one, so only what follows a possible start is held back.
  openFrom(text) {
    const tail = text.slice(-MAX_RUN / 3);
    const found = tail.search(/(?<![a-z\d])(?:[a-z]{1,2}|[a-z]{2}\d|[a-z]{2}\d\d[a-z\d\s-]{0,70})$/i);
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
  numeric("id", String.raw`[1-9]\d{16}[\dXx]`, longest(isChineseId)),
  numeric("card", String.raw`(?:2[2-7]|[3-6]\d)\d\d(?:\d{9,15}|(?:${gap(" .-")}\d{3,6}){2,4})`, longest(isCard)),
  numeric("id", String.raw`(?!000|666|9)\d{3}(?:([ -])(?!00)\d\d(?:\1|${WRAP})|${WRAP}(?!00)\d\d[ -])(?!0000)\d{4}`),
  iban,
  numeric("phone", PHONE_LAYOUTS.join("|"), (match, before) => {
    const lines = match.split(WRAPS);
    return lines.length <= 2 && isPhone(lines.join(" "), before) ? match.length : 0;
  }),
];
