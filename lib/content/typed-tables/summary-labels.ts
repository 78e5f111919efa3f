import { type Cell, isFilled } from "./grid";

/** What a cell says of its row: that it is a total, the total of something, perhaps one, or another statistic. */
export type SummaryLabel = "total" | "phrase" | "hint" | "statistic";

const MAX_LENGTH = 80;
const HAN = "[合总總小共] *[计計]|汇总|합계";
const TOTAL = `(grand |sub-?|sous-)?total[es]?|sum(me|a)?|(gesamt|zwischen)summe|(ins)?gesamt(ergebnis)?|totaal|итого|всего|${HAN}`;
const whole = (words: string): RegExp => new RegExp(`^(${words})\\s*[:：]?$`, "i");

const PATTERNS: [SummaryLabel, RegExp][] = [
  ["total", whole(TOTAL)],
  ["phrase", new RegExp(`^(${TOTAL})[\\s:：(（]|(\\s(${TOTAL}|ergebnis)|${HAN})[:：]?$`, "i")],
  ["hint", whole("all|alle|overall|ergebnis|全部|全国")],
  ["statistic", whole("average|avg|mean|median|min(imum)?|max(imum)?|count|durchschnitt|mittelwert|moyenne|平均值?")],
];
/** A quick test that every total and phrase passes, and few other cells do. */
const MAYBE = /tota|sum|gesamt|ergebnis|того|сего|[计計总계]/i;

export function labelOf(cell: Cell | undefined): SummaryLabel | undefined {
  if (typeof cell !== "string" || cell.length > MAX_LENGTH) return undefined;
  return PATTERNS.find(([, pattern]) => pattern.test(cell))?.[0];
}

/** The place of a row's first filled cell if that names a total, and else -1. It is quick enough for every row. */
export function leadingTotal(cells: Cell[]): number {
  const place = cells[0] === "" ? cells.findIndex(isFilled) : 0;
  const cell = cells[place];
  return typeof cell === "string" && MAYBE.test(cell) && labelOf(cell) ? place : -1;
}
