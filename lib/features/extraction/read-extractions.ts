import { and, asc, desc, eq, getTableColumns, gt, isNull, type SQL } from "drizzle-orm";
import type { ExtractionLabel, ExtractionResult, RowInput, Tally } from "@/lib/base/domain/extraction";
import { notFound } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import { visibleText } from "@/lib/base/message/parts";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { invalidCursor, olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { openRun } from "@/lib/runs/runs";
import { sumOf } from "./tally";

export const extractionStatuses = ["queued", "processing", "completed", "failed", "cancelled"] as const;

/** An extraction's status and progress, as the API returns it. `listRows` gives the results. */
export interface Extraction extends ExtractionLabel {
  id: string;
  model: string;
  status: (typeof extractionStatuses)[number];
  /** The number of rows: 1 for a single text. `succeeded` and `failed` count rows too. */
  total: number;
  succeeded: number;
  failed: number;
  /** The rows with a value that should be in their text and is not. */
  doubtful: number;
  /** Why the whole job was halted. A single row's failure is in that row. */
  error: Failure | null;
  /** ISO 8601. */
  createdAt: string;
}

/** One input text of an extraction. The fields of its result are absent while it is pending. */
export interface Row extends RowInput, Partial<ExtractionResult> {
  /** The row's position in the input, from 1. */
  number: number;
  status: "pending" | "completed" | "failed";
  /** The number of calls to the model. */
  attempts: number;
  /** The model's output so far, not validated. Only set while a single text is being processed. */
  draft?: unknown;
  /** The percentage of the text's parts that are done. Only set while a single text is being processed. */
  progress?: number;
}

/** The successes and errors for one schema with one model. */
export type Statistic = Tally & Pick<Extraction, "schemaName" | "model">;

const COUNTED_EXTRACTIONS = 5000;
const MAX_DRAFT_LENGTH = 50_000;
const MAX_PAGE_LENGTH = 8_000_000;

async function select(actor: Owner, condition: SQL | undefined, limit: number) {
  const { extractions, jobs } = database().tables;
  const { spec: _spec, ...columns } = getTableColumns(extractions);
  const rows = await database()
    .query.select({ row: columns, job: jobs.status })
    .from(extractions)
    .leftJoin(jobs, eq(jobs.id, extractions.jobId))
    .where(and(ownedBy(actor, extractions), isNull(extractions.busySince), condition))
    .orderBy(desc(extractions.createdAt), desc(extractions.id))
    .limit(limit);
  return rows.map(({ row, job }) => {
    const isDone = row.succeeded + row.failed === row.total;
    let status: Extraction["status"] = row.error || job === "dead" ? "failed" : "cancelled";
    if (isDone) status = row.succeeded > 0 ? "completed" : "failed";
    else if (job === "queued" || job === "running") status = job === "queued" ? "queued" : "processing";
    return { ...row, status };
  });
}

type Stored = Awaited<ReturnType<typeof select>>[number];

function toExtraction({
  id,
  label,
  model,
  status,
  total,
  succeeded,
  failed,
  doubtful,
  error,
  createdAt,
}: Stored): Extraction {
  return { id, ...label, model, status, total, succeeded, failed, doubtful, error, createdAt: createdAt.toISOString() };
}

export async function requireExtraction(actor: Owner, id: string): Promise<Stored> {
  const [row] = await select(actor, eq(database().tables.extractions.id, id), 1);
  if (!row) throw notFound("extraction");
  return row;
}

export const readExtraction = async (actor: Owner, id: string): Promise<Extraction> =>
  toExtraction(await requireExtraction(actor, id));

export async function listExtractions(actor: Owner, { limit, cursor }: PageRequest): Promise<Page<Extraction>> {
  const { createdAt, id } = database().tables.extractions;
  const rows = await select(actor, olderThan(cursor, createdAt, id), limit + 1);
  const { items, nextCursor } = pageOf(rows, limit, (row) => row.createdAt);
  return { items: items.map(toExtraction), nextCursor };
}

/** Parses a run's unfinished JSON. The draft is only displayed, so jsonrepair may guess at what is missing. */
async function draftOf(actor: Owner, runId: string): Promise<unknown> {
  try {
    const text = visibleText((await openRun(actor, runId)).log.since(0)).replace(/^\s*<think>[^]*?(<\/think>|$)/, "");
    const json = text.slice(text.search(/[{[]|$/), MAX_DRAFT_LENGTH).replace(/\s*`+\s*$/, "");
    return JSON.parse((await import("jsonrepair")).jsonrepair(json));
  } catch {
    return undefined;
  }
}

/** Lists rows in input order. A page ends before `limit` once its texts exceed MAX_PAGE_LENGTH characters. */
export async function listRows(
  actor: Owner,
  id: string,
  { limit, cursor = "0", status, doubtful }: PageRequest & { status?: Row["status"]; doubtful?: boolean },
): Promise<Page<Row>> {
  if (!/^\d{0,9}$/.test(cursor)) throw invalidCursor();
  const { extractionRows: rows } = database().tables;
  const extraction = await requireExtraction(actor, id);
  const found = await database()
    .query.select()
    .from(rows)
    .where(
      and(
        eq(rows.extractionId, id),
        gt(rows.number, Number(cursor)),
        status && eq(rows.status, status),
        doubtful ? eq(rows.doubtful, true) : undefined,
      ),
    )
    .orderBy(asc(rows.number))
    .limit(limit + 1);
  const items: Row[] = [];
  let length = 0;
  for (const { number, status, input, result, runId, progress } of found.slice(0, limit)) {
    const isLive = runId && extraction.status === "processing";
    const live = isLive ? { draft: await draftOf(actor, runId), progress: progress ?? undefined } : undefined;
    const { mediaIds: _mediaIds, leftOut: _leftOut, refusal: _refusal, scanId: _scanId, ...shown } = input;
    items.push({ number, status, ...shown, attempts: result?.calls.length ?? 0, ...result, pages: undefined, ...live });
    length += input.text.length + (result?.recognizedText?.length ?? 0);
    if (length > MAX_PAGE_LENGTH) break;
  }
  return { items, nextCursor: found.length > items.length ? String(items.at(-1)?.number) : null };
}

/** One statistic for each pair of schema and model, the most used first. */
export async function readStatistics(actor: Owner): Promise<Statistic[]> {
  const groups = Map.groupBy(await select(actor, undefined, COUNTED_EXTRACTIONS), ({ label, model }) =>
    JSON.stringify([label.schemaName, model]),
  );
  const countOf = ({ succeededAt, failed }: Tally): number => succeededAt.reduce((sum, count) => sum + count, failed);
  return [...groups]
    .map(([key, rows]) => {
      const [schemaName, model] = JSON.parse(key) as [string, string];
      return { schemaName, model, ...sumOf(rows.map(({ tally }) => tally)) };
    })
    .filter((statistic) => countOf(statistic) > 0)
    .sort((first, second) => countOf(second) - countOf(first));
}
