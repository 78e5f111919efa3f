import { and, desc, eq, inArray, isNull } from "drizzle-orm";
import { readPreferences } from "@/lib/access/preferences/preferences";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { cutToTokens } from "@/lib/base/text/estimate-tokens";
import { RECALLED_BY_MEANING } from "@/lib/content/memory/recall";
import { searchableText } from "@/lib/content/message-search/search-index";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import type { JobType } from "@/lib/platform/jobs/jobs";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { BATCH_MS, TEXTS_AT_ONCE } from "./embed-file";
import { findEmbedding } from "./embedder";

const RECENT_CONVERSATIONS = 300;
const MESSAGE_TOKENS = 400;

/** Embeds the user's latest messages with the current model, so that recall can find them by vector search. */
export const recallJob: JobType<Owner> = {
  name: "embed-messages",
  concurrency: 1,
  maxAttempts: 3,
  retryDelayMs: 5000,
  async run(owner, { signal }) {
    const {
      query,
      tables: { conversations, folders, messages, messageVectors: vectors },
    } = database();
    const { embedder } = await findEmbedding();
    if (!embedder || !(await readPreferences(owner)).recall) return;
    const recent = await query
      .select({ id: conversations.id, settings: conversations.settings, project: folders.settings })
      .from(conversations)
      .leftJoin(folders, eq(folders.id, conversations.folderId))
      .where(and(ownedBy(owner, conversations), eq(conversations.archived, false), isNull(conversations.deletedAt)))
      .orderBy(desc(conversations.updatedAt))
      .limit(RECENT_CONVERSATIONS);
    // Only the installation's guards apply here, so skip chats whose advisors or persona could add guards of their own.
    const ids = recent
      .filter(({ settings, project }) => [settings, project].every((each) => !each?.advisors?.length && !each?.persona))
      .map(({ id }) => id);
    const latest = await query
      .select({ id: messages.id, model: vectors.model })
      .from(messages)
      .leftJoin(vectors, eq(vectors.id, messages.id))
      .where(and(inArray(messages.conversationId, ids), eq(messages.status, "complete")))
      .orderBy(desc(messages.id))
      .limit(RECALLED_BY_MEANING);

    for (const batch of inBatches(
      latest.filter(({ model }) => model !== embedder.key),
      TEXTS_AT_ONCE,
    )) {
      const wanted = inArray(
        messages.id,
        batch.map(({ id }) => id),
      );
      const rows = await query.select({ id: messages.id, parts: messages.parts }).from(messages).where(wanted);
      if (rows.length === 0) continue;
      const texts = rows.map(({ parts }) => cutToTokens(searchableText(parts), MESSAGE_TOKENS));
      // A model's failure is ignored here, because the next turn's search reports it to the user.
      const made = await embedder
        .embed(owner, { input: texts, kind: "passage", limitMs: BATCH_MS, signal })
        .catch((error: unknown) => (isParlorError(error) ? undefined : Promise.reject(error)));
      if (!made) return;
      const values = rows.map(({ id }, index) => {
        const vector = made[index] as Float32Array;
        return { id, ...ownerOf(owner), model: embedder.key, dimensions: vector.length, vector };
      });
      await database().transaction(async (transaction) => {
        await transaction.delete(vectors).where(
          inArray(
            vectors.id,
            rows.map(({ id }) => id),
          ),
        );
        await transaction.insert(vectors).values(values).onConflictDoNothing();
      });
    }
  },
};
