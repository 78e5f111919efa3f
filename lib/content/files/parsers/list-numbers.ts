/** One level of a numbered list, as Word defines it. */
export interface ListLevel {
  start: number;
  /** Word's name for it, such as decimal or upperRoman. */
  format: string;
  /** Such as "%1.%2)", where %1 is the number on the first level. */
  pattern: string;
  /** All of its numbers are written in digits. */
  isLegal?: boolean;
  /** It goes on counting after an item of a higher level. */
  neverRestarts?: boolean;
}

const ROMAN = Object.entries({
  M: 1000,
  CM: 900,
  D: 500,
  CD: 400,
  C: 100,
  XC: 90,
  L: 50,
  XL: 40,
  X: 10,
  IX: 9,
  V: 5,
  IV: 4,
  I: 1,
});
const MAX_SPELLED = 3999;
const SEQUENCES: Record<string, string> = {
  ideographTraditional: "甲乙丙丁戊己庚辛壬癸",
  decimalEnclosedCircle: "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳",
  decimalEnclosedCircleChinese: "①②③④⑤⑥⑦⑧⑨⑩",
  russianLower: "абвгдежзиклмнопрстуфхцчшщыэюя",
  russianUpper: "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЫЭЮЯ",
  ganada: "가나다라마바사아자차카타파하",
};
const ORDINAL_ENDINGS: Record<string, string> = { one: "st", two: "nd", few: "rd" };
const ordinals = new Intl.PluralRules("en", { type: "ordinal" });

function roman(number: number): string {
  const [letters, value] = ROMAN.find(([, value]) => value <= number) ?? [];
  return letters && value ? letters + roman(number - value) : "";
}

function chinese(number: number): string {
  const digit = (value: number): string => " 一二三四五六七八九".charAt(value).trim();
  if (number > 99) return String(number);
  return number < 10 ? digit(number) : `${number < 20 ? "" : digit(Math.floor(number / 10))}十${digit(number % 10)}`;
}

function spell(number: number, format: string): string {
  if (format === "none" || format === "bullet") return "";
  if (number < 1 || number > MAX_SPELLED) return String(number);
  const letters = String.fromCharCode(65 + ((number - 1) % 26)).repeat(Math.ceil(number / 26));
  if (format === "upperLetter") return letters;
  if (format === "lowerLetter") return letters.toLowerCase();
  if (format === "upperRoman") return roman(number);
  if (format === "lowerRoman") return roman(number).toLowerCase();
  if (format === "ordinal") return `${number}${ORDINAL_ENDINGS[ordinals.select(number)] ?? "th"}`;
  if (format === "decimalZero") return String(number).padStart(2, "0");
  if (/^(chinese|japanese|taiwanese)Counting/.test(format)) return chinese(number);
  return (Object.hasOwn(SEQUENCES, format) && SEQUENCES[format]?.[number - 1]) || String(number);
}

/** Word processors store no numbers of headings and list items, only the rules for counting them. */
export class ListCounter {
  private readonly numbers: (number | undefined)[] = [];

  restart(depth: number): void {
    this.numbers[depth] = undefined;
  }

  /** The label of the next item at a depth, which counts from 0. */
  next(levels: (ListLevel | undefined)[], depth: number): string {
    const level = levels[depth];
    if (!level) return "";
    for (let above = 0; above < depth; above++) this.numbers[above] ??= levels[above]?.start ?? 1;
    this.numbers[depth] = (this.numbers[depth] ?? level.start - 1) + 1;
    for (let below = depth + 1; below < this.numbers.length; below++)
      if (!levels[below]?.neverRestarts) this.restart(below);
    if (level.format === "bullet") return "";
    return level.pattern.replace(/%(\d)/g, (_, place: string) => {
      const format = level.isLegal ? "decimal" : levels[Number(place) - 1]?.format;
      return spell(this.numbers[Number(place) - 1] ?? 0, format ?? "decimal");
    });
  }
}
