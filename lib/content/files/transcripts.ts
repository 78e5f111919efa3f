import { and, eq } from "drizzle-orm";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { transcribe } from "@/lib/models/media/media-calls";
import type { MediaCall } from "@/lib/models/media/media-models";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { type FileRow, passageId, readBytes, requireFile } from "./files";
import { passagesOf } from "./parsers/passages";

export const isRecording = ({ kind }: Pick<FileRow, "kind">): boolean => kind === "audio" || kind === "video";

/** Transcribes a recording, and keeps the result as the file's text. Of two calls at once, the first to finish counts. */
export async function addTranscript(file: FileRow, how: MediaCall): Promise<FileRow> {
  const { files, passages: table } = database().tables;
  const text = (await transcribe(await readBytes(file), how)) || "[No speech was heard.]";
  const rows = passagesOf(text).map((body, position) => ({ id: passageId(file, position), fileId: file.id, body }));
  await database().transaction(async (transaction) => {
    const claimed = await transaction
      .update(files)
      .set({ passages: rows.length, tokens: estimateTokens(text) })
      .where(and(eq(files.id, file.id), eq(files.whole, true), eq(files.passages, 0)))
      .returning({ id: files.id });
    if (claimed.length > 0) for (const batch of inBatches(rows)) await transaction.insert(table).values(batch);
  });
  return requireFile(how.owner, file.id);
}
