import { and, between, eq, inArray, lt, notExists, or, type SQL } from "drizzle-orm";
import { passageIndex } from "@/db/passage-index";
import { sweep } from "@/lib/base/process/sweep";
import { tablePoolSlot } from "@/lib/content/typed-tables/table-pool";
import { type Owner, requireMine } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { type FileRow, passageId, requireFile } from "./files";

const PASSAGES_AT_ONCE = 200;
const BYTES_AT_ONCE = 1024 * 1024;
const UNFINISHED_MS = 3_600_000;

/** Deletes a file in small batches, so that the deletion does not block chats. */
export async function destroyFile(file: FileRow): Promise<void> {
  const {
    engine,
    query,
    tables: { files, fileChunks, passages },
  } = database();
  await query.update(files).set({ whole: false }).where(eq(files.id, file.id));
  tablePoolSlot.find()?.forget(file.id);
  for (let start = 0; start < file.passages; start += PASSAGES_AT_ONCE) {
    await query
      .delete(passages)
      .where(between(passages.id, passageId(file, start), passageId(file, start + PASSAGES_AT_ONCE - 1)));
    if (start < file.indexed) await passageIndex(engine).tidy(query);
  }
  for (let end = BYTES_AT_ONCE; end < file.size; end += BYTES_AT_ONCE) {
    await query.delete(fileChunks).where(and(eq(fileChunks.fileId, file.id), lt(fileChunks.position, end)));
  }
  await query.delete(files).where(eq(files.id, file.id));
}

export async function deleteFile(actor: Owner, id: string, { ifUnused = false } = {}): Promise<void> {
  const file = await requireFile(actor, id);
  requireMine({ mine: file.userId === actor.userId }, "file");
  if (ifUnused) return releaseFiles([id]);
  await destroyFile(file);
  await database().scrub();
}

function unused(): SQL | undefined {
  const {
    query,
    tables: { files, conversationFiles, folderFiles, collectionFiles },
  } = database();
  return and(
    ...[conversationFiles, folderFiles, collectionFiles].map((links) =>
      notExists(query.select({ id: links.fileId }).from(links).where(eq(links.fileId, files.id))),
    ),
  );
}

async function destroyAll(condition: SQL | undefined): Promise<void> {
  const { query, scrub, tables } = database();
  const doomed = await query.update(tables.files).set({ whole: false }).where(condition).returning();
  await sweep(doomed, destroyFile);
  if (doomed.length > 0) await scrub();
}

/** Deletes each of the given files that no conversation, project or collection still links to. */
export async function releaseFiles(ids: string[]): Promise<void> {
  for (const batch of inBatches(ids)) await destroyAll(and(inArray(database().tables.files.id, batch), unused()));
}

/** Deletes old uploads that nothing links to, and files that a crash left half written or half deleted. */
export function purgeFiles(before: Date): Promise<void> {
  const { files } = database().tables;
  const unfinished = and(eq(files.whole, false), lt(files.createdAt, new Date(Date.now() - UNFINISHED_MS)));
  return destroyAll(or(and(lt(files.createdAt, before), unused()), unfinished));
}
