import { formatCount } from "@/lib/base/text/format-count";
import { type Cell, isFilled } from "./grid";

const MAX_QUOTED_LENGTH = 60;

/** How often something was met, and where first. */
export interface Tally {
  count: number;
  row: number;
  text: string;
}

export function shortened(text: string): string {
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH).toWellFormed()}…` : text;
}

export const rowText = (cells: Cell[]): string => shortened(cells.filter(isFilled).join(" "));

export function tallied(tally: Tally | undefined, row: number, text: string): Tally {
  return tally ? { ...tally, count: tally.count + 1 } : { count: 1, row, text: shortened(text) };
}

/** What follows a sentence about the first of several rows. */
export const andMore = ({ count }: Tally): string =>
  count > 1 ? ` Rows of this kind in all: ${formatCount(count)}.` : "";
