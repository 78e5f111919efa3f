import { and, eq, inArray } from "drizzle-orm";
import type { Queries } from "@/db/database";
import type { AttachmentPart, Part } from "@/lib/base/message/part";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import type { Owner } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";

import { requireFiles } from "./files";

export async function attachmentsOf(actor: Owner, fileIds: string[] = []): Promise<AttachmentPart[]> {
  return (await requireFiles(actor, fileIds)).map(({ id, name, mediaType, size }) => ({
    type: "attachment",
    name,
    fileId: id,
    mediaType,
    size,
  }));
}

/** Links files to the conversations whose messages attach them. Deleted files are skipped. */
export async function linkFiles(
  transaction: Queries,
  messages: { conversationId: string; parts: Part[] }[],
): Promise<void> {
  const { files, conversationFiles } = database().tables;
  const links = messages.flatMap(({ conversationId, parts }) =>
    fileIdsIn(parts).map((fileId) => ({ conversationId, fileId })),
  );
  for (const batch of inBatches(links)) {
    // A no-op update locks the file rows, so that none is deleted before the insert below.
    const present = await transaction
      .update(files)
      .set({ whole: true })
      .where(
        and(
          inArray(
            files.id,
            batch.map(({ fileId }) => fileId),
          ),
          eq(files.whole, true),
        ),
      )
      .returning({ id: files.id });
    const kept = batch.filter(({ fileId }) => present.some(({ id }) => id === fileId));
    if (kept.length > 0) await transaction.insert(conversationFiles).values(kept).onConflictDoNothing();
  }
}
