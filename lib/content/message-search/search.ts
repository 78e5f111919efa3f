import { setImmediate as nextTurn } from "node:timers/promises";
import { and, desc, eq, inArray, isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { tokenIndex } from "@/db/token-index";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { invalidCursor, type Page, type PageRequest } from "@/lib/platform/storage/page";
import { matchText, readTerms, type Snippet, type Term } from "./query";
import { FIRST_TITLE_ID, firstIdAt, searchableText } from "./search-index";
import { tokensOf } from "./tokens";

const DAY_MS = 86_400_000;
const MAX_QUERY_TOKENS = 32;
const MAX_BATCH = 400;
/** After checking this many candidates, a search returns the hits so far and a cursor. */
const MAX_CANDIDATES = 20_000;

const moment = z.union([z.iso.date(), z.iso.datetime({ offset: true })], {
  error: "Give a date such as 2026-03-01, or a time in ISO 8601",
});

export const searchInput = z.object({
  q: z.string().trim().min(1, "Give something to search for").max(500),
  from: moment.optional().describe("Written at or after this time, or on or after this day in UTC."),
  to: moment.optional().describe("Written before this time, or on or before this day in UTC."),
  model: z
    .string()
    .max(500)
    .optional()
    .describe("Only conversations in which a model whose id holds this text has replied."),
  folderId: z.string().max(100).optional(),
});

type Filters = z.infer<typeof searchInput>;

/** One search result: a message, or a conversation's title. */
export interface Hit extends Snippet {
  conversationId: string;
  /** Null where the title is what matched. */
  messageId: string | null;
  title: string;
  /** Null where the title is what matched. */
  role: "user" | "assistant" | null;
  /** When the message was written or, for a title, when the conversation began. */
  createdAt: string;
}

/**
 * Returns titles first, then messages, each newest first. If nothing is found, searches again without the query's
 * sentence punctuation.
 */
export async function search(actor: Owner, input: Filters & PageRequest): Promise<Page<Hit>> {
  const [, mode, below] = /^(exact|loose)_(\d{1,16})$/.exec(input.cursor || `exact_${Number.MAX_SAFE_INTEGER}`) ?? [];
  if (!mode) throw invalidCursor();
  const textsOf = (loose: boolean): string =>
    readTerms(input.q, loose)
      .map(({ text }) => text)
      .join();
  const page = await scan(actor, input, mode, Number(below));
  const foundNothing = !input.cursor && page.items.length === 0 && !page.nextCursor;
  const retriesLoosely = foundNothing && textsOf(true) !== textsOf(false);
  return retriesLoosely ? scan(actor, input, "loose", Number(below)) : page;
}

async function scan(actor: Owner, input: Filters & PageRequest, mode: string, start: number): Promise<Page<Hit>> {
  const terms = readTerms(input.q, mode === "loose");
  const tokens = tokensOf(actor, terms.map(({ text }) => text).join(" "), "query").slice(0, MAX_QUERY_TOKENS);
  const { from, to, limit } = input;
  const earliest = from ? Date.parse(from) : 0;
  const latest = to ? Date.parse(to) + (to.includes("T") ? 0 : DAY_MS) : Infinity;
  const hits: (Hit & { id: number })[] = [];
  const pageUpTo = (below: number | undefined): Page<Hit> => ({
    items: hits.slice(0, limit).map(({ id: _id, ...hit }) => hit),
    nextCursor: below === undefined ? null : `${mode}_${below}`,
  });
  let seen = 0;

  for (const offset of tokens.length > 0 ? [FIRST_TITLE_ID, 0] : []) {
    const lowest = offset + firstIdAt(earliest);
    let below = Math.min(start, offset + firstIdAt(latest));
    for (let size = limit + 1 - hits.length; below > lowest; size = Math.min(size * 4, MAX_BATCH)) {
      const ids = await tokenIndex(database()).find({
        userId: actor.userId,
        tokens,
        lowest,
        below,
        limit: size,
        folderId: input.folderId,
      });
      if (ids.length > 0) hits.push(...(await check(actor, ids, terms, input)));
      if (hits.length > limit) return pageUpTo(hits[limit - 1]?.id);
      below = ids[size - 1] ?? lowest;
      if (below === lowest) break;
      seen += size;
      if (seen >= MAX_CANDIDATES) return pageUpTo(below);
      await nextTurn();
    }
  }
  return pageUpTo(undefined);
}

/** Checks the index's candidates against their actual text, so that SQLite and PostgreSQL give the same hits. */
async function check(
  actor: Owner,
  ids: number[],
  terms: Term[],
  { model, folderId }: Filters,
): Promise<(Hit & { id: number })[]> {
  const {
    query,
    tables: { searchEntries, conversations, messages },
  } = database();
  const modelPattern = model && `%${model.toLowerCase().replace(/[!%_]/g, "!$&").replaceAll("\0", "")}%`;
  const rows = await query
    .select({
      id: searchEntries.id,
      conversationId: searchEntries.conversationId,
      messageId: searchEntries.messageId,
      title: conversations.title,
      startedAt: conversations.createdAt,
      role: messages.role,
      parts: messages.parts,
      createdAt: messages.createdAt,
    })
    .from(searchEntries)

    .leftJoin(messages, eq(messages.id, searchEntries.messageId))
    // On SQLite a cross join forces the join order. The planner might otherwise scan all the owner's conversations.
    .crossJoin(conversations)
    .where(
      and(
        inArray(searchEntries.id, ids),
        eq(conversations.id, searchEntries.conversationId),
        ownedBy(actor, conversations),
        isNull(conversations.deletedAt),
        folderId ? eq(conversations.folderId, folderId) : undefined,
        modelPattern
          ? sql`exists (select 1 from messages as replies where replies.conversation_id = ${conversations.id} and lower(replies.model) like ${modelPattern} escape '!')`
          : undefined,
      ),
    )
    .orderBy(desc(searchEntries.id));
  return rows.flatMap(({ parts, startedAt, createdAt, ...row }) => {
    const match = matchText(parts ? searchableText(parts) : row.title, terms);
    return match ? [{ ...row, ...match, createdAt: (createdAt ?? startedAt).toISOString() }] : [];
  });
}
