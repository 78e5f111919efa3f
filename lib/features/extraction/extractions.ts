import { hash } from "node:crypto";
import { and, eq, isNull, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { requireInputScopes } from "@/lib/access/accounts/scopes";
import { recordEvent } from "@/lib/access/audit/audit";
import { countCall } from "@/lib/access/rate-limits/call-counts";
import { createId } from "@/lib/base/create-id";
import type { ExtractionResult, ExtractionSpec, RowInput } from "@/lib/base/domain/extraction";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import { requireDocument } from "@/lib/content/library/documents";
import { DEFAULT_MAX_ATTEMPTS, loadTarget, savedSchemas } from "@/lib/content/library/saved-schemas";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { cancelJob, enqueueJob } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { inSteps, someRows } from "@/lib/platform/storage/in-steps";
import { stopRuns } from "@/lib/runs/waiting-runs";
import { extractText, resolveExtraction, type Watcher } from "./extract-text";
import type { ExtractInput, StartInput } from "./extraction-input";
import { batchJob, extractionJob, saveResult } from "./extraction-job";
import { readInputRows } from "./input-rows";
import { type Extraction, readExtraction, requireExtraction } from "./read-extractions";
import { screenRows } from "./screen-rows";
import { destroyExtractions, insertExtraction, stageExtraction } from "./store-extraction";
import { emptyTally } from "./tally";

async function schemaOf(
  actor: Owner,
  { schema, preset }: ExtractInput,
): Promise<{ name: string; schema: ExtractionSpec["schema"] }> {
  if (schema && preset) throw new ParlorError("INVALID_PARAMETER", "Give only one of schema and preset.");
  if (preset) return requireDocument(actor, savedSchemas, preset);
  if (!schema) throw new ParlorError("MISSING_REQUIRED_FIELD", "Give schema or preset.");
  const { bundle, shapeOf } = await loadTarget(schema, "schema: It");
  const root = shapeOf(bundle.root);
  const fields = [...(root.items ? shapeOf(root.items) : root).properties.keys()];
  const outline = `${fields.slice(0, 3).join(", ").slice(0, 60)}${fields.length > 3 ? ", …" : ""}`;
  const title = typeof schema.title === "string" && schema.title.trim().slice(0, 100);
  return { name: title || `{${outline}} #${hash("sha256", JSON.stringify(schema)).slice(0, 4)}`, schema };
}

/** Validates the whole request before any model is called. Nothing is stored until the caller runs `insert`. */
export async function prepareExtraction(actor: Owner, input: StartInput, requestId: string) {
  requireInputScopes(actor, input);
  const { name: schemaName, schema } = await schemaOf(actor, input);
  const { maxAttempts = DEFAULT_MAX_ATTEMPTS, instructions, options } = input;
  const spec: ExtractionSpec = { schema, maxAttempts, instructions, options };
  const { rows: given, ...label } = await readInputRows(actor, input);
  const resolved = await resolveExtraction(actor, requestId, input.model, input);
  const rows = await screenRows(resolved, { rows: given, columns: label.columns }, instructions);
  const id = createId();

  const row = {
    id,
    ...ownerOf(actor),
    model: resolved.model.id,
    total: rows.length,
    succeeded: 0,
    failed: 0,
    createdAt: new Date(),
    label: { ...label, schemaName },
    tally: emptyTally(),
    spec,
  };
  const insert = (transaction: Transaction): Promise<void> => insertExtraction(transaction, row, rows);
  return { id, title: label.title, call: resolved, spec, row, rows, insert };
}

/** Extracts from one text without a job, and throws if that fails. Aborting the watcher's signal stops the run. */
export async function extractNow(
  actor: Owner,
  input: ExtractInput,
  requestId: string,
  watcher: Watcher,
): Promise<ExtractionResult & { id: string; model: string; attempts: number }> {
  const { id, call, spec, rows, insert } = await prepareExtraction(actor, input, requestId);
  const result = await extractText(call, id, spec, rows[0] as RowInput, watcher);
  const { error, calls, usage, runId } = result;
  // A text that a guard has refused is not stored.
  if (!error?.details?.advisor)
    await database().transaction(async (transaction) => {
      await insert(transaction);
      await saveResult(transaction, id, 1, result);
    });
  if (error) throw fromFailure({ ...error, details: { ...error.details, attempts: calls, usage, runId } });
  const { pages: _pages, ...shown } = result;
  return { ...shown, id, model: call.model.id, attempts: calls.length };
}

/** Starts the extraction as a background job, which continues after the caller disconnects. */
export async function startExtraction(actor: Owner, input: StartInput, requestId: string): Promise<Extraction> {
  const { id, row, rows } = await prepareExtraction(actor, input, requestId);
  const payload = { id, requestId, keyId: actor.via?.keyId };
  const jobType = input.batch || input.fileIds ? batchJob : extractionJob;
  await stageExtraction(row, rows, {
    admit: (transaction) => countCall(transaction, actor, { endUser: input.user, rows: rows.length }),
    enqueue: (transaction) => enqueueJob(transaction, jobType, payload),
  });
  return readExtraction(actor, id);
}

/** Cancels the extraction's job. Rows that have finished keep their results. */
export async function cancelExtraction(actor: Owner, id: string): Promise<Extraction> {
  const { jobId } = await requireExtraction(actor, id);
  if (jobId) await cancelJob(jobId);
  return readExtraction(actor, id);
}

/** Starts a new job for only the rows that failed or were never reached. */
export async function retryExtraction(actor: Owner, id: string, requestId: string): Promise<Extraction> {
  const { extractions, extractionRows: rows } = database().tables;
  const { jobId, label, status, succeeded, total } = await requireExtraction(actor, id);
  const busy = new ParlorError("CONFLICT", "This extraction is still under way. Wait for it, or cancel it.");
  if (status === "queued" || status === "processing") throw busy;
  if (succeeded === total) throw new ParlorError("CONFLICT", "Nothing has failed, so there is nothing to try again.");
  const isUnclaimed = and(eq(extractions.id, id), jobId ? eq(extractions.jobId, jobId) : isNull(extractions.jobId));
  const hasFailed = and(eq(rows.extractionId, id), eq(rows.status, "failed"));
  let isCounted = false;
  await inSteps((size) =>
    database().transaction(async (transaction) => {
      if (!isCounted) await countCall(transaction, actor, { rows: total - succeeded });
      isCounted = true;
      const locked = await transaction
        .update(extractions)
        .set({ error: null })
        .where(isUnclaimed)
        .returning({ id: extractions.id });
      if (locked.length === 0) throw busy;
      const { length: reset } = await transaction
        .update(rows)
        .set({ status: "pending", result: null })
        .where(someRows(rows, hasFailed, size))
        .returning({ number: rows.number });
      const payload = { id, requestId, keyId: actor.via?.keyId };
      const nextJobId =
        reset < size ? await enqueueJob(transaction, label.columns ? batchJob : extractionJob, payload) : jobId;
      await transaction
        .update(extractions)
        .set({ jobId: nextJobId, failed: sql`${extractions.failed} - ${reset}` })
        .where(eq(extractions.id, id));
      return reset;
    }),
  );
  return readExtraction(actor, id);
}

/** Deletes an extraction with its input texts, its results, and its runs with their request records. */
export async function deleteExtraction(actor: Owner, id: string): Promise<void> {
  const { extractions, runs } = database().tables;
  await cancelExtraction(actor, id);
  await database().transaction(async (transaction) => {
    await transaction
      .update(extractions)
      .set({ busySince: new Date(0) })
      .where(eq(extractions.id, id));
    await recordEvent(actor, "deletion.extraction", { target: id }, transaction);
    await stopRuns(transaction, eq(runs.extractionId, id));
  });
  await destroyExtractions(eq(extractions.id, id));
  await database().scrub();
}
