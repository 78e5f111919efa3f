const numbered = (words: string, first = 0, step = 1): [string, number][] =>
  words.split(" ").map((word, index) => [word, first + index * step]);

const ENGLISH = new Map([
  ...numbered("zero one two three four five six seven eight nine ten eleven twelve"),
  ...numbered("thirteen fourteen fifteen sixteen seventeen eighteen nineteen", 13),
  ...numbered("twenty thirty forty fifty sixty seventy eighty ninety", 20, 10),
  ...numbered("first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth", 1),
  ...numbered("thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth", 13),
]);
const ENGLISH_SCALES = new Map(
  Object.entries({ dozen: 12, hundred: 100, thousand: 1e3, million: 1e6, billion: 1e9, trillion: 1e12 }),
);

/** Words for a number that stand alone. Those that are everyday words in another language are left out. */
const SINGLE_WORDS = new Map([
  ...Object.entries({ half: 0.5, once: 1, single: 1, twice: 2, both: 2 }),
  ...numbered("eins zwei drei vier fünf sechs sieben acht neun zehn", 1),
  ...numbered("deux trois quatre cinq six sept huit neuf dix", 2),
  ...numbered("uno dos tres cuatro cinco seis siete ocho nueve diez", 1),
]);

const englishWord = [...ENGLISH.keys(), ...ENGLISH_SCALES.keys()].join("|");
export const NUMBER_WORDS = new RegExp(
  String.raw`\b(?:${englishWord})(?:(?:\s{1,9}and)?[\s-]{1,9}(?:${englishWord})\b){0,12}\b|\b(?:${[...SINGLE_WORDS.keys()].join("|")})\b`,
  "gi",
);

/** The values of the numbers in some words. "Two hundred and five" is one number, and "two and three" are two. */
export function valuesOfWords(words: string): number[] {
  const single = SINGLE_WORDS.get(words.toLowerCase());
  if (single !== undefined) return [single];
  const values: number[] = [];
  let total = 0;
  let group: number | undefined;
  for (const word of words.toLowerCase().split(/[\s-]+/)) {
    const value = ENGLISH.get(word);
    const scale = ENGLISH_SCALES.get(word);
    if (scale && scale > 100) {
      total += (group ?? 1) * scale;
      group = undefined;
    } else if (scale) group = (group ?? 1) * scale;
    else if (value !== undefined) {
      const fits = group === undefined || group % 100 === 0 || (group % 100 >= 20 && group % 10 === 0 && value < 10);
      if (!fits) {
        values.push(total + (group ?? 0));
        total = 0;
      }
      group = (fits ? (group ?? 0) : 0) + value;
    }
  }
  return [...values, total + (group ?? 0)];
}

const CHINESE_DIGITS = new Map([
  ...numbered("零 一 二 三 四 五 六 七 八 九"),
  ...numbered("〇 壹 贰 叁 肆 伍 陆 柒 捌 玖"),
  ...Object.entries({ 两: 2, 兩: 2 }),
]);
const CHINESE_UNITS = new Map(
  Object.entries({ 十: 10, 拾: 10, 百: 100, 佰: 100, 千: 1e3, 仟: 1e3, 万: 1e4, 萬: 1e4, 亿: 1e8, 億: 1e8 }),
);
const chineseDigit = `[${[...CHINESE_DIGITS.keys()].join("")}]`;

export const CHINESE_NUMERAL = `(?:${chineseDigit}|[${[...CHINESE_UNITS.keys()].join("")}]){1,24}`;
export const CHINESE_NUMBER = new RegExp(`(百分之)?(${CHINESE_NUMERAL})(?:点(${chineseDigit}{1,8}))?`, "g");

/** It reads 二〇二六 digit by digit, 两千零五 by its units, and 三万五 as 35,000. */
export function chineseValue(numeral: string): number {
  let total = 0;
  let section = 0;
  let digits = 0;
  let lastUnit = 0;
  for (const character of numeral) {
    const unit = CHINESE_UNITS.get(character);
    const digit = CHINESE_DIGITS.get(character) ?? Number(character);
    if (!unit) digits = digits * 10 + digit;
    else if (unit < 1e4) section += (digits || 1) * unit;
    else {
      const before = section + digits;
      total = total < unit ? (total + before || 1) * unit : total + before * unit;
      section = 0;
    }
    if (unit) digits = 0;
    if (unit || digit === 0) lastUnit = unit ?? 0;
  }
  return total + section + digits * (lastUnit >= 100 ? lastUnit / 10 : 1);
}
