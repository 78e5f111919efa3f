import { and, eq, inArray } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import type { Chunk } from "./chunk-tree";

interface ChunkHolder {
  id: string;
  conversationId: string | null;
}

/** Chunks are shared only within one conversation, whose runs are deleted together. */
const scopeOf = (run: ChunkHolder): string => run.conversationId ?? run.id;

/** Stores the chunks of these trees that the run's scope lacks. If a chunk exists, so does its whole subtree. */
export async function storeChunks(transaction: Queries, run: ChunkHolder, roots: Chunk[]): Promise<void> {
  const { recordChunks } = database().tables;
  const scope = scopeOf(run);
  const missing = new Map<string, Chunk>();
  for (let level = roots; level.length > 0;) {
    const wanted = new Map(level.filter(({ hash }) => !missing.has(hash)).map((chunk) => [chunk.hash, chunk]));
    // Skip the lookup for a run without a conversation: it has few duplicates, and the insert ignores those.
    const lookups = run.conversationId ? inBatches([...wanted.keys()]) : [];
    for (const batch of lookups) {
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

/** Reassembles the text of each root hash, in the order of `roots`. */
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
