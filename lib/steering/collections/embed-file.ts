import { hash } from "node:crypto";
import { and, between, eq, inArray, sql } from "drizzle-orm";
import { type FileRow, passageId, readPassages } from "@/lib/content/files/files";
import { findableText } from "@/lib/content/passage-search/index-file";
import { database } from "@/lib/platform/storage/database";
import type { ChainEntry } from "@/lib/steering/advisors/advisor";
import type { Embedder } from "./embedder";

export const TEXTS_AT_ONCE = 32;
export const BATCH_MS = 300_000;

/**
 * Embeds a file's passages, resuming where an earlier attempt stopped. If the same user already has a vector of this
 * model for a text, that vector is reused.
 */
export async function embedFile(
  file: FileRow,
  embedder: Embedder,
  signal: AbortSignal,
  guards?: ChainEntry[],
): Promise<void> {
  const {
    query,
    tables: { files, passageVectors: vectors },
  } = database();
  const model = embedder.key;
  for (let start = file.embeddedWith === model ? file.embedded : 0; start < file.passages; start += TEXTS_AT_ONCE) {
    signal.throwIfAborted();
    const end = Math.min(file.passages, start + TEXTS_AT_ONCE);
    const texts = (await readPassages(file, start, end)).map(findableText);
    const hashes = texts.map((text) => hash("sha256", `${file.userId} ${model} ${text.trim()}`, "base64url"));
    const first = query
      .select({ id: sql`min(${vectors.id})` })
      .from(vectors)
      .where(inArray(vectors.hash, hashes))
      .groupBy(vectors.hash);
    const known = new Map(
      (await query.select().from(vectors).where(inArray(vectors.id, first))).map(({ hash, vector }) => [hash, vector]),
    );
    const missing = [...new Map(hashes.map((each, index) => [each, texts[index] as string]))].filter(
      ([each]) => !known.has(each),
    );
    const input = missing.map(([, text]) => text);
    const fresh =
      input.length > 0 ? await embedder.embed(file, { input, kind: "passage", limitMs: BATCH_MS, signal }, guards) : [];
    for (const [index, [each]] of missing.entries()) known.set(each, fresh[index] as Float32Array);

    const rows = hashes.map((each, index) => {
      const vector = known.get(each) as Float32Array;
      return { id: passageId(file, start + index), model, dimensions: vector.length, hash: each, vector };
    });
    signal.throwIfAborted();
    const fileExists = await database().transaction(async (transaction) => {
      const updated = await transaction
        .update(files)
        .set({ embedded: end, embeddedWith: model, dimensions: rows[0]?.dimensions })
        .where(and(eq(files.id, file.id), eq(files.whole, true), eq(files.number, file.number)))
        .returning({ id: files.id });
      if (updated.length === 0) return false;
      await transaction.delete(vectors).where(between(vectors.id, passageId(file, start), passageId(file, end - 1)));
      await transaction.insert(vectors).values(rows);
      return true;
    });
    if (!fileExists) return;
  }
}
