import { and, eq, isNotNull, lt, type SQL } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import type { RowInput } from "@/lib/base/domain/extraction";
import { sweep } from "@/lib/base/process/sweep";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps } from "@/lib/platform/storage/in-steps";

type NewExtraction = Tables["extractions"]["$inferInsert"];

const ROWS_AT_ONCE = 500;
const CHARACTERS_AT_ONCE = 500_000;
/** An extraction that is being written is touched with each batch. After this long its writer has died. */
const ABANDONED_MS = 3_600_000;

function* batchesOf(extractionId: string, inputs: RowInput[]): Generator<Tables["extractionRows"]["$inferInsert"][]> {
  let batch = [];
  let characters = 0;
  for (const [index, input] of inputs.entries()) {
    batch.push({ extractionId, number: index + 1, status: "pending" as const, input });
    characters += (input.cells ?? []).reduce((sum, { length }) => sum + length, input.text.length);
    if (batch.length < ROWS_AT_ONCE && characters < CHARACTERS_AT_ONCE) continue;
    yield batch;
    batch = [];
    characters = 0;
  }
  if (batch.length > 0) yield batch;
}

/** For a few rows, in the caller's transaction. */
export async function insertExtraction(
  transaction: Transaction,
  row: NewExtraction,
  inputs: RowInput[],
): Promise<void> {
  const { extractions, extractionRows } = database().tables;
  await transaction.insert(extractions).values(row);
  for (const batch of batchesOf(row.id, inputs)) await transaction.insert(extractionRows).values(batch);
}

interface Staging {
  /** Runs in the first transaction, and may refuse the extraction. */
  admit(transaction: Transaction): Promise<void>;
  /** Runs in the last transaction, and returns the job's id. */
  enqueue(transaction: Transaction): Promise<string>;
}

/** Stores any number of rows in short transactions. Nobody sees the extraction until it is whole and has its job. */
export async function stageExtraction(
  row: NewExtraction,
  inputs: RowInput[],
  { admit, enqueue }: Staging,
): Promise<void> {
  const { transaction, tables } = database();
  const { extractions, extractionRows } = tables;
  const isStaged = and(eq(extractions.id, row.id), isNotNull(extractions.busySince));
  await transaction(async (first) => {
    await admit(first);
    await first.insert(extractions).values({ ...row, busySince: new Date() });
  });
  try {
    for (const batch of batchesOf(row.id, inputs))
      await transaction(async (each) => {
        await each.update(extractions).set({ busySince: new Date() }).where(isStaged);
        await each.insert(extractionRows).values(batch);
      });
    await transaction(async (last) => {
      const jobId = await enqueue(last);
      await last.update(extractions).set({ jobId, busySince: null }).where(isStaged);
    });
  } catch (error) {
    await destroyExtractions(isStaged).catch(() => undefined);
    throw error;
  }
}

/** Deletes extractions with their rows and runs, in short transactions. */
export async function destroyExtractions(condition: SQL | undefined): Promise<void> {
  const { query, tables } = database();
  const { extractions, extractionRows, runs } = tables;
  await sweep(await query.select({ id: extractions.id }).from(extractions).where(condition), async ({ id }) => {
    await deleteInSteps(extractionRows, eq(extractionRows.extractionId, id));
    await deleteInSteps(runs, eq(runs.extractionId, id));
    await query.delete(extractions).where(eq(extractions.id, id));
  });
}

/** Deletes what a crash left half written or half deleted. */
export const purgeExtractions = (): Promise<void> =>
  destroyExtractions(lt(database().tables.extractions.busySince, new Date(Date.now() - ABANDONED_MS)));
