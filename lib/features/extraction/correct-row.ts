import { isDeepStrictEqual } from "node:util";
import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { isDoubtful } from "@/lib/base/domain/doubts";
import type { Evidence, ExtractionResult, RowInput } from "@/lib/base/domain/extraction";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { loadTarget } from "@/lib/content/library/saved-schemas";
import { listViolations } from "@/lib/models/json-schema/json-schema";
import type { Target } from "@/lib/models/structured-output/target";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { listRows, requireExtraction, type Row } from "./read-extractions";
import { findEvidence } from "./row-evidence";

export const correctionInput = z.strictObject({
  path: z
    .string()
    .max(2000)
    .regex(/^(\/|$)/, "Give a JSON Pointer, such as /total")
    .describe('A JSON Pointer. "" is all of the data.'),
  value: z.unknown().optional().describe("Left out, the field or item is removed. The present value confirms it."),
});
type Correction = z.infer<typeof correctionInput>;

const stepsOf = (path: string): string[] =>
  path
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));

function valueAt(data: unknown, path: string): unknown {
  const inner = (value: unknown, step: string): unknown =>
    typeof value === "object" && value !== null && Object.hasOwn(value, step)
      ? (value as Record<string, unknown>)[step]
      : undefined;
  return stepsOf(path).reduce(inner, data);
}

function withValue(data: unknown, [step, ...rest]: string[], value: unknown): unknown {
  if (step === undefined) return value;
  const isItem = Array.isArray(data) && /^\d+$/.test(step) && Number(step) <= data.length;
  if (typeof data !== "object" || data === null || (Array.isArray(data) && !isItem))
    throw new ParlorError("INVALID_PARAMETER", "path: The data has no such place.");
  const inner = withValue(Object.hasOwn(data, step) ? (data as Record<string, unknown>)[step] : undefined, rest, value);
  if (Array.isArray(data)) return data.toSpliced(Number(step), 1, ...(inner === undefined ? [] : [inner]));
  return Object.fromEntries(Object.entries({ ...data, [step]: inner }).filter(([, each]) => each !== undefined));
}

/** Where a value stood before the item at `removed` was taken out of its list. */
function placeBefore(place: string, removed: string): string {
  const [, list, index] = /^(.*\/)(\d+)$/s.exec(removed) ?? [];
  if (!list || !place.startsWith(list)) return place;
  const moveDown = (own: string): string => (Number(own) >= Number(index) ? String(Number(own) + 1) : own);
  return list + place.slice(list.length).replace(/^\d+/, moveDown);
}

/** A value keeps its mark, also when the items of its list move up. */
async function corrected(
  target: Target,
  input: RowInput,
  before: ExtractionResult,
  { path, value }: Correction,
): Promise<ExtractionResult> {
  const data = withValue(before.data, stepsOf(path), value);
  const errors = target.validate(data);
  if (errors.length > 0)
    throw new ParlorError(
      "INVALID_PARAMETER",
      `That does not fit the schema: ${listViolations(errors).slice(0, 1000)}.`,
    );
  const source = before.recognizedText ?? (input.mediaId ? undefined : input.text);
  const keyIn = (whole: unknown, place: string): string =>
    JSON.stringify([place.replace(/\/\d+(?=\/|$)/g, "/*"), valueAt(whole, place)]);
  const earlier = before.evidence ?? (await findEvidence(target, before.data, source));
  const modelsOwn = new Set(earlier.filter((each) => !each.corrected).map((each) => keyIn(before.data, each.path)));
  const marked = new Set(earlier.filter((each) => each.corrected).map((each) => each.path));
  const removesItem = value === undefined && Array.isArray(valueAt(before.data, path.replace(/\/[^/]*$/, "")));
  function isCorrected({ path: place }: Evidence): boolean {
    const old = removesItem ? placeBefore(place, path) : place;
    const keptItsMark = marked.has(old) && isDeepStrictEqual(valueAt(before.data, old), valueAt(data, place));
    return (place === path && value !== undefined) || keptItsMark || !modelsOwn.has(keyIn(data, place));
  }
  const found = await findEvidence(target, data, source, before.pages ?? input.pages);
  const evidence = found.map((each) => (isCorrected(each) ? { ...each, corrected: true } : each));
  return { ...before, data, evidence, original: before.original ?? before.data };
}

/** Changes one value of a finished row. The data must still fit its schema, and its evidence is found again. */
export async function correctRow(actor: Owner, id: string, number: number, correction: Correction): Promise<Row> {
  const { query, tables } = database();
  const { extractions, extractionRows: rows } = tables;
  await requireExtraction(actor, id);
  const thisExtraction = eq(extractions.id, id);
  const thisRow = and(eq(rows.extractionId, id), eq(rows.number, number));
  const [extraction] = await query.select({ spec: extractions.spec }).from(extractions).where(thisExtraction);
  const [row] = await query.select().from(rows).where(thisRow);
  if (!extraction || !row) throw notFound("row");
  if (row.status !== "completed" || !row.result)
    throw new ParlorError("CONFLICT", "This row has no result to correct.");
  const result = await corrected(await loadTarget(extraction.spec.schema), row.input, row.result, correction);
  const doubtful = result.evidence?.some(isDoubtful) ?? false;
  const isSaved = await database().transaction(async (transaction) => {
    // An update that changes nothing locks the row.
    const [current] = await transaction
      .update(rows)
      .set({ status: "completed" })
      .where(thisRow)
      .returning({ result: rows.result });
    if (!isDeepStrictEqual(current?.result, row.result)) return false;
    await transaction.update(rows).set({ result, doubtful }).where(thisRow);
    const change = Number(doubtful) - Number(row.doubtful);
    await transaction
      .update(extractions)
      .set({ doubtful: sql`${extractions.doubtful} + ${change}` })
      .where(thisExtraction);
    return true;
  });
  if (!isSaved) return correctRow(actor, id, number, correction);
  return (await listRows(actor, id, { limit: 1, cursor: String(number - 1) })).items[0] as Row;
}
