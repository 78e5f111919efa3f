export function median(values: number[]): number {
  return values.toSorted((first, second) => first - second)[Math.floor(values.length / 2)] ?? Number.NaN;
}

export const rounded = (value: number): string => Number(value.toPrecision(3)).toLocaleString("en");

export interface Verdict {
  what: string;
  value: number;
  limit: number;
}

export const verdicts: Verdict[] = [];

/** Prints a figure beside its target. A miss makes the command fail. */
export function judge(what: string, value: number, limit: number, detail: string): void {
  verdicts.push({ what, value, limit });
  const met = value <= limit;
  if (!met) process.exitCode = 1;
  console.log(`${met ? "met   " : "MISSED"} ${what}: ${rounded(value)} (at most ${limit})${detail && `; ${detail}`}`);
}

export const percentile95 = (values: number[]): number =>
  values.toSorted((first, second) => first - second)[Math.floor(values.length * 0.95)];
