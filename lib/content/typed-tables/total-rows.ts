import type { TableValue } from "@/lib/base/domain/file";
import { type Cell, isFilled } from "./grid";
import { andMore, rowText, tallied, type Tally } from "./notes";

const WORDS = [
  "(grand |sub-?|sous-)?total[es]?",
  "sum(me|a)?",
  "(gesamt|zwischen)summe",
  "(ins)?gesamt(ergebnis)?",
  "totaal",
  "итого",
  "всего",
  "[合总總小共][计計]",
  "汇总",
  "합계",
].join("|");
const LABEL = new RegExp(`^(${WORDS})\\s*[:：]?$`, "i");
const PHRASE = new RegExp(`^(${WORDS})[\\s:：(]|\\s(${WORDS})[:：]?$`, "i");
/** A quick test that every label and phrase passes, and few other cells do. */
const MAYBE = /tota|sum|gesamt|того|сего|[计計总계]/i;
const MIN_UNLABELLED_ROWS = 3;

/** The place of the cell that calls its row a total, or -1. Only the first cell that is filled can. */
export function labelPlace(cells: Cell[]): number {
  const place = cells[0] === "" ? cells.findIndex(isFilled) : 0;
  const cell = cells[place];
  const isLabel =
    typeof cell === "string" && cell.length < 80 && MAYBE.test(cell) && (LABEL.test(cell) || PHRASE.test(cell));
  return isLabel ? place : -1;
}

/** Tells rows of totals from data, such as a firm called Total, by their words, their gaps and their sums. */
export class TotalRows {
  private readonly sums: Float64Array;
  /** The sums as they were at the last row of totals. */
  private readonly sumsBefore: Float64Array;
  private rows = 0;
  private leftOut: Tally | undefined;
  private kept: Tally | undefined;

  /** Both are places in a row. */
  constructor(
    private readonly amounts: number[],
    private readonly others: number[],
  ) {
    this.sums = new Float64Array(amounts.length);
    this.sumsBefore = new Float64Array(amounts.length);
  }

  /** Counts a row of data. */
  add(values: TableValue[]): void {
    this.rows++;
    for (let index = 0; index < this.amounts.length; index++)
      (this.sums[index] as number) += (values[this.amounts[index] as number] as number | null) ?? 0;
  }

  /** For a row with a label, or the last one. `values` has its amounts. */
  isTotal(cells: Cell[], values: TableValue[], row: number, isLast: boolean): boolean {
    if (this.amounts.length === 0) return false;
    const place = labelPlace(cells);
    const isExact = LABEL.test(String(cells[place]));
    const beside = this.others.filter((other) => other !== place);
    const hasGaps = beside.length > 0 && !beside.some((other) => isFilled(cells[other]));
    const addsUp = this.someAmount(
      values,
      (value, sum, sumBefore) => isAbout(value, sum) || isAbout(value, sum - sumBefore),
    );
    const isLarge = this.someAmount(values, (value, sum) => Math.abs(value) * 2 >= Math.abs(sum));

    let isTotal = hasGaps && addsUp && this.rows >= MIN_UNLABELLED_ROWS;
    if (isExact) isTotal = hasGaps || addsUp || (isLast && isLarge);
    else if (place >= 0) isTotal = addsUp || (hasGaps && isLast);

    if (isTotal) {
      this.leftOut = tallied(this.leftOut, row, rowText(cells));
      this.sumsBefore.set(this.sums);
    } else if (isExact) this.kept = tallied(this.kept, row, rowText(cells));
    return isTotal;
  }

  notes(): string[] {
    const { leftOut, kept } = this;
    const notes: string[] = [];
    if (leftOut) notes.push(`Row ${leftOut.row} (“${leftOut.text}”) holds totals, and is not data.${andMore(leftOut)}`);
    if (kept)
      notes.push(
        `Row ${kept.row} (“${kept.text}”) may hold totals. It is not the sum of the rows above, so it counts as data.${andMore(kept)}`,
      );
    return notes;
  }

  private someAmount(values: TableValue[], test: (value: number, sum: number, sumBefore: number) => boolean): boolean {
    return this.amounts.some((place, index) => {
      const value = values[place];
      return (
        typeof value === "number" && value !== 0 && test(value, this.sums[index] ?? 0, this.sumsBefore[index] ?? 0)
      );
    });
  }
}

/** A total is often rounded, or the sum of values that were. */
const isAbout = (value: number, sum: number): boolean => Math.abs(value - sum) <= 0.011 + Math.abs(sum) * 1e-5;
