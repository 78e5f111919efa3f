import { randomInt } from "node:crypto";
import { and, between, eq, inArray } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { PASSAGES_PER_FILE } from "@/db/passage-index";
import type { FileDetails, Passage } from "@/lib/base/domain/file";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { type FileRow, passageId } from "./files";

const PASSAGES_AT_ONCE = 200;

/** Gets the details as they are now, and returns the new ones. Undefined calls the change off. */
type DetailsChange = (
  current: FileDetails,
  transaction: Transaction,
) => Promise<FileDetails | undefined> | FileDetails | undefined;

export const newFileNumber = (): number => randomInt(1, 2 ** 32);

export async function storePassages(
  file: Pick<FileRow, "id" | "number">,
  passages: Passage[],
  signal?: AbortSignal,
): Promise<void> {
  const { query, tables } = database();
  for (const batch of inBatches([...passages.entries()], PASSAGES_AT_ONCE)) {
    await query
      .insert(tables.passages)
      .values(batch.map(([position, body]) => ({ id: passageId(file, position), fileId: file.id, body })));
    signal?.throwIfAborted();
  }
}

async function deletePassages({ id, number }: Pick<FileRow, "id" | "number">): Promise<void> {
  const { query, tables } = database();
  const { passages } = tables;
  const numbered = between(passages.id, passageId({ number }, 0), passageId({ number }, PASSAGES_PER_FILE - 1));
  const doomed = and(eq(passages.fileId, id), numbered);
  const some = query.select({ id: passages.id }).from(passages).where(doomed).limit(PASSAGES_AT_ONCE);
  let deleted = 1;
  while (deleted > 0)
    deleted = (await query.delete(passages).where(inArray(passages.id, some)).returning({ id: passages.id })).length;
}

/** Changes a file's row, unless the file has been deleted or has had its text replaced. Returns the row if it did. */
export function changeFile(
  file: FileRow,
  change: DetailsChange,
  fields: Partial<FileRow> = {},
): Promise<FileRow | undefined> {
  const { files } = database().tables;
  const isUnchanged = and(eq(files.id, file.id), eq(files.whole, true), eq(files.number, file.number));
  return database().transaction(async (transaction) => {
    // An update that changes nothing locks the row.
    const [current] = await transaction.update(files).set({ whole: true }).where(isUnchanged).returning();
    const details = current && (await change(current.details, transaction));
    if (!details) return undefined;
    return (
      await transaction
        .update(files)
        .set({ ...fields, details })
        .where(isUnchanged)
        .returning()
    )[0];
  });
}

/**
 * Gives a file another text. The passages are written under a new number, and the file then switches to that, so nobody
 * reads half of each. It has to be indexed again. Undefined if the file changed meanwhile, or `change` called it off.
 */
export async function replaceText(
  file: FileRow,
  passages: Passage[],
  change: DetailsChange,
): Promise<FileRow | undefined> {
  const next = { id: file.id, number: newFileNumber() };
  const tokens = passages.reduce((sum, { text }) => sum + estimateTokens(text), 0);
  const fields = { number: next.number, passages: passages.length, tokens, indexed: 0, embedded: 0 };
  let changed: FileRow | undefined;
  try {
    await storePassages(next, passages);
    changed = await changeFile(file, change, fields);
  } finally {
    await deletePassages(changed ? file : next);
  }
  return changed;
}
