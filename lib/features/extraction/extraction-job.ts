import { and, asc, eq, gt, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { isDoubtful } from "@/lib/base/domain/doubts";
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

/** Stores a row's result and updates the extraction's counts. Safe to repeat: only a pending row is changed. */
export async function saveResult(
  transaction: Transaction,
  id: string,
  number: number,
  result: ExtractionResult,
): Promise<void> {
  const { extractions, extractionRows: rows } = database().tables;
  const thisExtraction = eq(extractions.id, id);
  // This no-op update locks the extraction's row, so that concurrent saves do not overwrite each other's tally.
  const [locked] = await transaction
    .update(extractions)
    .set({ total: extractions.total })
    .where(thisExtraction)
    .returning({ tally: extractions.tally });
  const doubtful = result.evidence?.some(isDoubtful) ?? false;
  const saved = await transaction
    .update(rows)
    .set({ status: result.error ? "failed" : "completed", result, doubtful, runId: null, progress: null })
    .where(and(eq(rows.extractionId, id), eq(rows.number, number), eq(rows.status, "pending")))
    .returning({ number: rows.number });
  if (!locked || saved.length === 0) return;
  const counter = result.error ? "failed" : "succeeded";
  await transaction
    .update(extractions)
    .set({
      [counter]: sql`${extractions[counter]} + 1`,
      doubtful: sql`${extractions.doubtful} + ${Number(doubtful)}`,
      tally: sumOf([locked.tally, tallyOf(result)]),
    })
    .where(thisExtraction);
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
    for (const { number, input } of page) {
      after = number;
      yield { number, input };
    }
  }
}

/** Whether the failure is not specific to this row's text, and so would probably hit every other row too. */
function isSystemicFailure({ error, calls }: ExtractionResult): boolean {
  const isProviderFailure = Boolean(error?.details?.provider && error.code !== "TOKEN_LIMIT_EXCEEDED");
  const validationTimedOut = calls.at(-1)?.errors[0]?.keyword === "timeout";
  return isProviderFailure || validationTimedOut;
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

  const updatePendingRow = (fields: { runId: string } | { progress: number }): Promise<unknown> =>
    query
      .update(rows)
      .set(fields)
      .where(and(eq(rows.extractionId, id), eq(rows.status, "pending")))
      .catch(() => undefined);
  const watcher: Watcher = label.columns
    ? { signal }
    : {
        signal,
        onRun: (runId) => updatePendingRow({ runId }),
        onProgress: (done, total) => void updatePendingRow({ progress: Math.floor((100 * done) / total) }),
      };
  const queue = pendingRows(id);
  let faults: Failure[] = [];
  const concurrency = ROWS_AT_ONCE[resolved.model.endpoint.local ? "local" : "hosted"];
  const workers = Array.from({ length: concurrency }, async () => {
    // The workers share one generator, so a worker that leaves this loop early ends it for the others too.
    for await (const { number, input } of queue) {
      const result = await extractText(resolved, id, spec, input, watcher).catch(async (error: unknown) => {
        // A 403, such as a spent budget or a model that is no longer allowed, would fail every other row too.
        if (!isParlorError(error) || statusOfCode[error.code] !== 403) throw error;
        await halt(toFailure(error));
      });
      if (!result) return;
      if (result.error?.details?.cause === "interrupted") throw fromFailure(result.error);
      await database().transaction((transaction) => saveResult(transaction, id, number, result));
      faults = result.error && isSystemicFailure(result) ? [...faults, result.error] : [];
      if (faults.length >= MAX_FAULTS_IN_A_ROW && result.error) return void (await halt(result.error));
    }
  });
  for (const worker of await Promise.allSettled(workers)) if (worker.status === "rejected") throw worker.reason;
}

// maxAttempts is high because each restart of the server uses up one attempt.
const common = { maxAttempts: 100, retryDelayMs: 500, run: work };

/** Single texts and batches are separate job types, so that a single text never waits behind long batches. */
export const extractionJob: JobType<Payload> = { name: "extraction", concurrency: 10, ...common };
export const batchJob: JobType<Payload> = { name: "extraction-batch", concurrency: 4, ...common };
