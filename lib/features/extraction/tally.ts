import type { ExtractionResult, Tally } from "@/lib/base/domain/extraction";

const MAX_ERRORS = 30;

export const emptyTally = (): Tally => ({ succeededAt: [], failed: 0, errors: [] });

/** Tallies one result. Of failures only EXTRACTION_FAILED counts: an outage says nothing about a schema or a model. */
export function tallyOf({ calls, error }: ExtractionResult): Tally {
  const tally = emptyTally();
  if (error && error.code !== "EXTRACTION_FAILED") return tally;
  const attemptsNeeded = calls.reduce((most, { attempt }) => Math.max(most, attempt), 1);
  if (error) tally.failed = 1;
  else tally.succeededAt = Array.from({ length: attemptsNeeded }, (_, index) => Number(index === attemptsNeeded - 1));
  // Strip array indexes and the details of syntax errors, so that errors of the same kind are counted together.
  const kinds = calls.flatMap(({ errors }) => [
    ...new Set(
      errors.map(({ path, keyword, message }) =>
        `${path.replace(/\/\d+(?=\/|$)/g, "/*")} ${keyword === "syntax" ? message.split(":")[0] : message}`
          .trim()
          .slice(0, 200),
      ),
    ),
  ]);
  return sumOf([tally, { ...emptyTally(), errors: kinds.map((kind) => [kind, 1]) }]);
}

export function sumOf(tallies: Tally[]): Tally {
  const sum = emptyTally();
  const errors = new Map<string, number>();
  for (const tally of tallies) {
    sum.failed += tally.failed;
    for (const [index, count] of tally.succeededAt.entries())
      sum.succeededAt[index] = (sum.succeededAt[index] ?? 0) + count;
    for (const [error, count] of tally.errors) errors.set(error, (errors.get(error) ?? 0) + count);
  }
  return { ...sum, errors: [...errors].sort((first, second) => second[1] - first[1]).slice(0, MAX_ERRORS) };
}
