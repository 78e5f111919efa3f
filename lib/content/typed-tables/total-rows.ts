import type { TableValue } from "@/lib/base/domain/file";
import { type Cell, isFilled } from "./grid";
import { andMore, rowText, tallied, type Tally } from "./notes";
import { labelOf, leadingTotal } from "./summary-labels";

/** How many subtotals a total may span. */
const MAX_MARKS = 500;

/** The count of rows, and each amount's sum, at some point of the table. */
interface Mark {
  rows: number;
  sums: number[];
}

/** A total is often rounded, or the sum of values that were. */
const isAbout = (value: number, sum: number): boolean => Math.abs(value - sum) <= 0.011 + Math.abs(sum) * 1e-5;

/** Tells rows of totals from data, such as a firm called Total, by their words, their gaps and their sums. */
export class TotalRows {
  private readonly now: Mark;
  private readonly start: Mark;
  /** Where the last totals stood. */
  private marks: Mark[] = [];
  private leftOut: Tally | undefined;
  private kept: Tally | undefined;
  private lastSum: Tally | undefined;

  /** Both are places in a row. */
  constructor(
    private readonly amounts: number[],
    private readonly others: number[],
  ) {
    this.now = { rows: 0, sums: amounts.map(() => 0) };
    this.start = structuredClone(this.now);
  }

  /** Whether a row is data. It must be given each row in turn, with its converted values. */
  isData(cells: Cell[], values: TableValue[], row: number, isLast: boolean): boolean {
    const isSuspect = this.amounts.length > 0 && (isLast || this.isSuspect(cells, values));
    if (isSuspect && this.isSummary(cells, values, row, isLast)) {
      this.leftOut = tallied(this.leftOut, row, rowText(cells));
      this.marks = [...this.marks.slice(1 - MAX_MARKS), structuredClone(this.now)];
      return false;
    }
    const { sums } = this.now;
    this.now.rows++;
    for (let index = 0; index < sums.length; index++)
      (sums[index] as number) += (values[this.amounts[index] as number] as number | null) ?? 0;
    return true;
  }

  notes(): string[] {
    const { leftOut, kept, lastSum } = this;
    const notes: string[] = [];
    if (leftOut) notes.push(`Row ${leftOut.row} (“${leftOut.text}”) holds totals, and is not data.${andMore(leftOut)}`);
    if (kept)
      notes.push(
        `Row ${kept.row} (“${kept.text}”) may hold totals. It is not the sum of the rows above, so it counts as data.${andMore(kept)}`,
      );
    if (lastSum)
      notes.push(`Row ${lastSum.row} (“${lastSum.text}”) equals the sum of the rows above, but counts as data.`);
    return notes;
  }

  /** The quick test, since nearly every row is data. */
  private isSuspect(cells: Cell[], values: TableValue[]): boolean {
    const last = this.marks.at(-1) ?? this.start;
    if (last.rows === this.now.rows || leadingTotal(cells) >= 0) return true;
    const { sums } = this.now;
    for (let index = 0; index < sums.length; index++) {
      const value = values[this.amounts[index] as number] as number | null;
      if (value && isAbout(value, (sums[index] as number) - (last.sums[index] as number))) return true;
    }
    return false;
  }

  /** The share of a row's amounts that are the sums, or the means, of the rows since a mark. */
  private shareFitting(values: TableValue[], mark: Mark, isMean = false): number {
    const divisor = isMean ? this.now.rows - mark.rows : 1;
    const fits = this.amounts.flatMap((place, index) => {
      const sum = (this.now.sums[index] ?? 0) - (mark.sums[index] ?? 0);
      return values[place] ? [isAbout(values[place] as number, sum / divisor)] : [];
    });
    return fits.filter(Boolean).length / (fits.length || 1);
  }

  private isSummary(cells: Cell[], values: TableValue[], row: number, isLast: boolean): boolean {
    const place = cells.findIndex(labelOf);
    const label = labelOf(cells[place]);
    const beside = this.others.filter((other) => other !== place);
    const hasGaps = beside.length > 0 && !beside.some((other) => isFilled(cells[other]));
    const bestShare = (leastRows: number): number => {
      const marks = [this.start, ...this.marks].filter(({ rows }) => this.now.rows - rows >= leastRows);
      return Math.max(0, ...marks.map((mark) => this.shareFitting(values, mark)));
    };
    const isLarge = this.amounts.some(
      (at, index) => Math.abs(Number(values[at])) * 2 >= Math.abs(this.now.sums[index] ?? 0),
    );
    const followsTotal = this.marks.at(-1)?.rows === this.now.rows;

    switch (label) {
      case "total":
        if (hasGaps || bestShare(1) > 0 || (isLast && isLarge)) return true;
        this.kept = tallied(this.kept, row, rowText(cells));
        return false;
      case "phrase":
        return hasGaps ? isLast || bestShare(1) > 0 : bestShare(1) > 0.5;
      case "hint":
        return bestShare(2) > 0.5;
      case "statistic":
        return followsTotal || (isLast && (hasGaps || this.shareFitting(values, this.start, true) > 0.5));
      case undefined:
        if (hasGaps) return bestShare(2) > 0.5 || (isLast && bestShare(3) > 0);
        if (isLast && this.now.rows >= 3 && this.shareFitting(values, this.start) === 1)
          this.lastSum = tallied(undefined, row, rowText(cells));
        return false;
    }
  }
}
