import { datesIn, datesOf } from "./dates";
import { faithfulTo } from "./faithful";
import { valuesOfWords, NUMBER_WORDS } from "./number-words";
import { numberKey, numbersIn, valuesOfNumeral } from "./numbers";
import { phrasesIn, type Skeleton, skeletonOf } from "./phrases";
import { firstFrom, type Places, type Span, withPlainDigits } from "./places";

export type Value = string | number;

const MAX_SPELLED_LENGTH = 45;
/** A shorter run of digits is a number, and a longer one may be a code that the text writes in groups. */
const MIN_CODE_LENGTH = 6;
const TIME_NEAR_DATE = 60;
const DATE_TIME = /^(\d{4}-\d\d(?:-\d\d)?)(?:[T ](\d\d:\d\d)(?::[\d.]+)?(?:Z|[+-][\d:]+)?)?$/;
const AMOUNT = /^(-?)(\p{Sc})? ?(\d(?:[\d.,' ]*\d)?) ?(\p{Sc})?$/u;
const CLOCK = /^(\d\d:\d\d)(?::00)?(?:Z|[+-][\d:]+)?$/;

/** A text in which values are looked for. It is read once for each kind of value, when that is first needed. */
export class Source {
  private readonly plain: string;
  private skeleton?: Skeleton;
  private numbers?: Places;
  private dates?: Places;

  constructor(readonly text: string) {
    this.plain = withPlainDigits(text);
  }

  /** Makes a function that gives every place of any of these values, in the text's order. */
  locate(values: Value[]): (value: Value) => Span[] {
    const texts = new Set(values.filter((value) => typeof value === "string"));
    const phraseOf = new Map([...texts].map((text) => [text, skeletonOf(withPlainDigits(text)).letters]));
    const phrases = texts.size > 0 && phrasesIn((this.skeleton ??= skeletonOf(this.plain)), new Set(phraseOf.values()));
    const known = new Map<Value, Span[]>();
    const find = (value: Value): Span[] => {
      if (typeof value === "number") return this.ofNumber(value);
      const phrase = phraseOf.get(value) ?? "";
      return phrase && phrases
        ? this.ofText(withPlainDigits(value).trim(), phrases.of(phrase))
        : this.ofSigns(value.trim());
    };
    return (value) => known.get(value) ?? (known.set(value, find(value)).get(value) as Span[]);
  }

  private ofNumber(value: number): Span[] {
    return (this.numbers ??= numbersIn(this.plain)).of(numberKey(value));
  }

  /** A text with no letter or digit in it, such as a tick. */
  private ofSigns(signs: string): Span[] {
    const start = signs ? this.text.indexOf(signs) : -1;
    return start < 0 ? [] : [{ start, end: start + signs.length }];
  }

  /** The number, with its currency's sign on either side. */
  private ofAmount(text: string): Span[] {
    const [, minus, before = "", numeral = "", after = ""] = AMOUNT.exec(text) ?? [];
    const currency = before || after;
    const [number] = currency ? valuesOfNumeral(numeral) : [];
    if (number === undefined) return [];
    return this.ofNumber(minus ? -number : number).filter(({ start, end }) =>
      this.plain.slice(Math.max(0, start - 2), end + 2).includes(currency),
    );
  }

  private ofText(text: string, phrases: Span[]): Span[] {
    const verbatim = phrases.filter(faithfulTo(text, this.plain));
    if (text.length > MAX_SPELLED_LENGTH) return verbatim;
    const [, minus, numeral = ""] = /^(-?)([\d.,' ]+)$/.exec(text) ?? [];
    const [number] = /^0\d/.test(numeral) ? [] : valuesOfNumeral(numeral);
    const isCode = /^\d+$/.test(text) && text.length >= MIN_CODE_LENGTH;
    if (number !== undefined && !(isCode && (verbatim.length > 0 || !Number.isSafeInteger(number))))
      return this.ofNumber(minus ? -number : number);
    if (verbatim.length > 0) return verbatim;
    if (AMOUNT.test(text) && /\p{Sc}/u.test(text)) return this.ofAmount(text);
    const [spelled, ...more] = text.match(NUMBER_WORDS)?.[0] === text ? valuesOfWords(text) : [];
    return spelled !== undefined && more.length === 0 ? this.ofNumber(spelled) : this.ofDate(text);
  }

  private ofDate(text: string): Span[] {
    const [, clock] = CLOCK.exec(text) ?? [];
    const [, isoDay, time] = DATE_TIME.exec(text) ?? [];
    const days = isoDay
      ? [isoDay]
      : [...datesOf(text)].flatMap(({ keys, span }) => (span.end - span.start === text.length ? keys : []));
    if (!clock && days.length === 0) return [];
    const dates = (this.dates ??= datesIn(this.plain));
    if (clock) return dates.of(clock);
    // A date without its year counts only if that year is somewhere in the text.
    const withoutYear = (day: string): Span[] =>
      this.ofNumber(parseInt(day)).length > 0 && day.length === 10 ? dates.of(day.slice(4)) : [];
    const spans =
      [...days.map((day) => dates.of(day)), ...days.map(withoutYear)].find(({ length }) => length > 0) ?? [];
    if (!time || time === "00:00") return spans;
    const times = dates.of(time);
    return spans.flatMap(({ start, end }) => {
      const near = times[firstFrom(times, start - TIME_NEAR_DATE)];
      return near && near.start < end + TIME_NEAR_DATE
        ? { start: Math.min(start, near.start), end: Math.max(end, near.end) }
        : [];
    });
  }
}
