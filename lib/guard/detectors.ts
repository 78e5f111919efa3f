import { WORD_CHARACTER } from "@/lib/search/tokens";

export const kindNames = {
  term: "a blocked term",
  email: "an e-mail address",
  card: "a card number",
  id: "an ID number",
  iban: "a bank account number",
  phone: "a phone number",
};

export interface Hit {
  kind: keyof typeof kindNames;
  start: number;
  end: number;
}

export interface Detector {
  kind: Hit["kind"];
  /** Global, of bounded length, and it looks at most two characters to either side. */
  pattern: RegExp;
  /** How much of a match is real: none, all, or its start. */
  confirm?(match: string): number;
  /** Where, in a text that will go on, a match that is still growing could have begun. */
  openFrom(text: string): number;
}

const MAX_RUN = 330;

function trailing(character: RegExp): Detector["openFrom"] {
  return (text) => {
    let start = text.length;
    while (start > Math.max(0, text.length - MAX_RUN) && character.test(text.charAt(start - 1))) start--;
    return start;
  };
}

const digitsOf = (text: string): number[] => [...text.replace(/\D/g, "")].map(Number);
const whole =
  (valid: (match: string) => boolean) =>
  (match: string): number =>
    valid(match) ? match.length : 0;

/** A number may be followed by more digits, such as a card's expiry, so each shorter run of its groups is tried too. */
const longest =
  (valid: (match: string) => boolean) =>
  (match: string): number =>
    [match.length, ...[...match.matchAll(/[ -]/g)].map(({ index }) => index).reverse()].find((length) =>
      valid(match.slice(0, length)),
    ) ?? 0;

function isCard(text: string): boolean {
  const digits = digitsOf(text).reverse();
  const sum = digits.reduce((sum, digit, index) => sum + (index % 2 ? (digit * 2) % 9 || digit : digit), 0);
  return digits.length >= 13 && digits.length <= 19 && sum % 10 === 0;
}

function isChineseId(text: string): boolean {
  const sum = digitsOf(text.slice(0, 17)).reduce((sum, digit, index) => sum + digit * 2 ** (17 - index), 0);
  return "10X98765432"[sum % 11] === text.slice(17).toUpperCase();
}

function isIban(text: string): boolean {
  const compact = text.replaceAll(" ", "");
  const number = (compact.slice(4) + compact.slice(0, 4)).replace(/[A-Z]/g, (letter) => String(parseInt(letter, 36)));
  return compact.length >= 15 && BigInt(number) % 97n === 1n;
}

const inNumber = trailing(/[\dXx ()+.-]/);
const numeric = (kind: Hit["kind"], body: string, confirm?: Detector["confirm"]): Detector => ({
  kind,
  pattern: new RegExp(String.raw`(?<![\w+]|\d\.|[A-Za-z]-)(?:${body})(?!\w|\.\d)`, "g"),
  confirm,
  openFrom: inNumber,
});

/** Checksums and fixed layouts keep order numbers, dates and prices from being taken for personal data. */
export const personalData: Detector[] = [
  {
    kind: "email",
    pattern: /(?<![\w.%+-])[\w.%+-]{1,64}@(?:[a-z\d-]{1,40}\.){1,5}[a-z]{2,24}(?![a-z])/gi,
    openFrom: trailing(/[\w.%+@-]/),
  },
  numeric("id", String.raw`[1-9]\d{16}[\dXx]`, whole(isChineseId)),
  numeric("card", String.raw`[2-6]\d{12,18}|[2-6]\d{3}(?:[ -]\d{3,6}){2,4}`, longest(isCard)),
  numeric("id", String.raw`(?!000|666|9)\d{3}-(?!00)\d\d-(?!0000)\d{4}`),
  {
    kind: "iban",
    pattern: /(?<!\w)[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3})?(?!\w)/g,
    confirm: longest(isIban),
    openFrom: trailing(/[A-Z\d ]/),
  },
  numeric(
    "phone",
    [
      String.raw`\+[1-9](?:[ .-]?\(\d{1,4}\)|[ .-]?\d){6,14}`,
      String.raw`(?:1[ .-])?(?:\(\d{3}\) ?|\d{3}[.-])\d{3}[ .-]\d{4}|[2-9]\d\d [2-9]\d\d \d{4}`,
      String.raw`1[3-9]\d(?:\d{8}|[ -]\d{4}[ -]\d{4})`,
      String.raw`0[1-9]\d{1,3}[ -]\d{3,4}[ -]?\d{3,4}|0[1-9](?:[ .]\d\d){4}`,
    ].join("|"),
    whole((match) => digitsOf(match).length >= 8),
  ),
];

const INVISIBLE = String.raw`[\u00ad\u200b-\u200d\u2060\ufeff]?`;
const isWordCharacter = new RegExp(WORD_CHARACTER, "v");
let remembered: { key: string; detector: Detector } | undefined;

/** Whole words in any case, with any white space between them. Scripts without spaces match anywhere. */
export function termDetector(terms: string[]): Detector {
  const key = terms.join("\n");
  if (remembered?.key === key) return remembered.detector;
  const spellings = [...new Set(terms.flatMap((term) => [term.normalize("NFC"), term.normalize("NFD")]))];
  const patternOf = (term: string): string =>
    term
      .split(/\s+/)
      .map((word) => [...word].map((letter) => letter.replace(/[\\^$.*+?()[\]{}|/]/, "\\$&")).join(INVISIBLE))
      .join(String.raw`\s{1,4}`);
  // Terms are grouped by their edges, because each copy of the class of word characters is slow to compile.
  const groups = Map.groupBy(
    spellings.sort((first, second) => second.length - first.length),
    (term) => [[...term][0], [...term].at(-1)].map((letter = "") => +isWordCharacter.test(letter)).join(""),
  );
  const pattern = [...groups]
    .map(
      ([[opens, closes], group]) =>
        `${opens === "1" ? `(?<!${WORD_CHARACTER})` : ""}(?:${group.map(patternOf).join("|")})${closes === "1" ? `(?!${WORD_CHARACTER})` : ""}`,
    )
    .join("|");
  const reach = Math.max(...spellings.map((term) => 2 * (term.length + term.split(/\s+/).length)));
  const detector: Detector = {
    kind: "term",
    pattern: new RegExp(pattern, "giv"),
    openFrom: (text) => Math.max(0, text.length - reach),
  };
  remembered = { key, detector };
  return detector;
}

/** What the detectors find from `from` on, in order. Hits that overlap become one, of the first one's kind. */
export function scan(text: string, detectors: Detector[], from = 0): Hit[] {
  const found: Hit[] = [];
  for (const { kind, pattern, confirm } of detectors) {
    pattern.lastIndex = from;
    for (let match; (match = pattern.exec(text));) {
      const length = confirm?.(match[0]) ?? match[0].length;
      if (length > 0) found.push({ kind, start: match.index, end: match.index + length });
      pattern.lastIndex = match.index + Math.max(1, length);
    }
  }
  const hits: Hit[] = [];
  for (const hit of found.sort((first, second) => first.start - second.start)) {
    const last = hits.at(-1);
    if (!last || last.end <= hit.start) hits.push(hit);
    // A term may be refused where personal data is only masked.
    else Object.assign(last, { end: Math.max(last.end, hit.end) }, hit.kind === "term" && { kind: "term" });
  }
  return hits;
}

export function mask(text: string, hits: Hit[]): string {
  let [masked, end] = ["", 0];
  for (const hit of hits) {
    masked += `${text.slice(end, hit.start)}[${hit.kind === "term" ? "BLOCKED" : hit.kind.toUpperCase()}]`;
    end = hit.end;
  }
  return masked + text.slice(end);
}
