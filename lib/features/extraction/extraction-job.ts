import { and, asc, eq, gt, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { ExtractionResult, RowInput } from "@/lib/base/domain/extraction";
import { fromFailure, isParlorError, statusOfCode, toFailure } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import type { JobContext, JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { extractText, resolveExtraction, type Watcher } from "./extract-text";
import { sumOf, tallyOf } from "./tally";

interface Payload {
  id: string;
  requestId: string;
  keyId?: string | null;
}

const PAGE_SIZE = 20;
const ROWS_AT_ONCE = { hosted: 4, local: 2 };
const MAX_FAULTS_IN_A_ROW = 5;

/** A row's result counts once, however often it is worked out. */
export async function saveResult(
  transaction: Transaction,
  id: string,
  number: number,
  result: ExtractionResult,
): Promise<void> {
  const { extractions, extractionRows: rows } = database().tables;
  const thisOne = eq(extractions.id, id);
  // This locks the extraction, so that no other row's tally is lost.
  const [locked] = await transaction
    .update(extractions)
    .set({ total: extractions.total })
    .where(thisOne)
    .returning({ tally: extractions.tally });
  const saved = await transaction
    .update(rows)
    .set({ status: result.error ? "failed" : "completed", result, runId: null, progress: null })
    .where(and(eq(rows.extractionId, id), eq(rows.number, number), eq(rows.status, "pending")))
    .returning({ number: rows.number });
  if (!locked || saved.length === 0) return;
  const counter = result.error ? "failed" : "succeeded";
  await transaction
    .update(extractions)
    .set({ [counter]: sql`${extractions[counter]} + 1`, tally: sumOf([locked.tally, tallyOf(result)]) })
    .where(thisOne);
}

async function* pendingRows(id: string): AsyncGenerator<{ number: number; input: RowInput }> {
  const { extractionRows: rows } = database().tables;
  for (let after = 0; ;) {
    const page = await database()
      .query.select({ number: rows.number, input: rows.input })
      .from(rows)
      .where(and(eq(rows.extractionId, id), gt(rows.number, after), eq(rows.status, "pending")))
      .orderBy(asc(rows.number))
      .limit(PAGE_SIZE);
    if (page.length === 0) return;
    for (const { number, input } of page) yield { number: (after = number), input };
  }
}

/** Whether a failure would meet every other row too. */
function isGeneral({ error, calls }: ExtractionResult): boolean {
  return (
    Boolean(error?.details?.provider && error.code !== "TOKEN_LIMIT_EXCEEDED") ||
    calls.at(-1)?.errors[0]?.keyword === "timeout"
  );
}

async function work({ id, requestId, keyId }: Payload, { signal }: JobContext): Promise<void> {
  const {
    query,
    tables: { extractions, extractionRows: rows },
  } = database();
  const [extraction] = await query.select().from(extractions).where(eq(extractions.id, id));
  if (!extraction) return;
  const { model, spec, label } = extraction;
  const halt = (error: Failure): Promise<unknown> =>
    query.update(extractions).set({ error }).where(eq(extractions.id, id));
  const resolved = await resolveExtraction({ ...extraction, via: { keyId } }, requestId, model, spec).catch(
    async (error: unknown) => {
      if (!isParlorError(error) || error.code === "STORAGE_UNAVAILABLE") throw error;
      await halt(toFailure(error));
    },
  );
  if (!resolved) return;

  const note = (fields: { runId: string } | { progress: number }): Promise<unknown> =>
    query
      .update(rows)
      .set(fields)
      .where(and(eq(rows.extractionId, id), eq(rows.status, "pending")))
      .catch(() => undefined);
  const watcher: Watcher = label.columns
    ? { signal }
    : {
        signal,
        onRun: (runId) => note({ runId }),
        onProgress: (done, total) => void note({ progress: Math.floor((100 * done) / total) }),
      };
  const queue = pendingRows(id);
  let faults: Failure[] = [];
  const lanes = Array.from({ length: ROWS_AT_ONCE[resolved.model.endpoint.local ? "local" : "hosted"] }, async () => {
    // A lane that leaves the loop closes the queue for all.
    for await (const { number, input } of queue) {
      const result = await extractText(resolved, id, spec, input, watcher).catch(async (error: unknown) => {
        // A spent budget, or a model that has been taken away, would meet every other row too.
        if (!isParlorError(error) || statusOfCode[error.code] !== 403) throw error;
        await halt(toFailure(error));
      });
      if (!result) return;
      if (result.error?.details?.cause === "interrupted") throw fromFailure(result.error);
      await database().transaction((transaction) => saveResult(transaction, id, number, result));
      faults = result.error && isGeneral(result) ? [...faults, result.error] : [];
      if (faults.length >= MAX_FAULTS_IN_A_ROW && result.error) return void (await halt(result.error));
    }
  });
  for (const lane of await Promise.allSettled(lanes)) if (lane.status === "rejected") throw lane.reason;
}

// Every restart costs a job one attempt.
const common = { maxAttempts: 100, retryDelayMs: 500, run: work };

/** Two types, so that a single text never waits behind long batches. */
export const extractionJob: JobType<Payload> = { name: "extraction", concurrency: 10, ...common };
export const batchJob: JobType<Payload> = { name: "extraction-batch", concurrency: 4, ...common };
