import { and, eq, inArray } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import type { Chunk } from "./chunk-tree";

interface ChunkHolder {
  id: string;
  conversationId: string | null;
}

/** Runs share chunks only where they are deleted together. */
const scopeOf = (run: ChunkHolder): string => run.conversationId ?? run.id;

/** Stores what the run's scope lacks of these trees. Nothing below a chunk that is there need be looked at. */
export async function storeChunks(transaction: Queries, run: ChunkHolder, roots: Chunk[]): Promise<void> {
  const { recordChunks } = database().tables;
  const scope = scopeOf(run);
  const missing = new Map<string, Chunk>();
  for (let level = roots; level.length > 0;) {
    const wanted = new Map(level.filter(({ hash }) => !missing.has(hash)).map((chunk) => [chunk.hash, chunk]));
    // A lone call has few chunks to share, and the insert skips those.
    for (const batch of run.conversationId ? inBatches([...wanted.keys()]) : []) {
      const known = await transaction
        .select({ hash: recordChunks.hash })
        .from(recordChunks)
        .where(and(eq(recordChunks.scope, scope), inArray(recordChunks.hash, batch)));
      for (const { hash } of known) wanted.delete(hash);
    }
    for (const [hash, chunk] of wanted) missing.set(hash, chunk);
    level = [...wanted.values()].flatMap(({ children = [] }) => children);
  }
  const rows = [...missing.values()].map(({ hash, text, children = [] }) => ({
    scope,
    hash,
    runId: run.id,
    value: text ?? children.map((child) => child.hash),
  }));
  for (const batch of inBatches(rows)) await transaction.insert(recordChunks).values(batch).onConflictDoNothing();
}

/** The texts of these roots. */
export async function readChunks(run: ChunkHolder, roots: string[]): Promise<string[]> {
  const {
    query,
    tables: { recordChunks },
  } = database();
  const values = new Map<string, string | string[]>();
  for (let level = roots; level.length > 0;) {
    const wanted = [...new Set(level)].filter((hash) => !values.has(hash));
    level = [];
    for (const batch of inBatches(wanted)) {
      const rows = await query
        .select({ hash: recordChunks.hash, value: recordChunks.value })
        .from(recordChunks)
        .where(and(eq(recordChunks.scope, scopeOf(run)), inArray(recordChunks.hash, batch)));
      for (const { hash, value } of rows) {
        values.set(hash, value);
        if (typeof value !== "string") level.push(...value);
      }
    }
  }
  function textOf(hash: string): string {
    const value = values.get(hash) ?? "";
    return typeof value === "string" ? value : value.map(textOf).join("");
  }
  return roots.map(textOf);
}
