import { and, desc, eq, inArray, isNull, ne, type SQL } from "drizzle-orm";
import { tokenIndex } from "@/db/token-index";
import { withoutCutEnd, withoutCutStart } from "@/lib/base/text/whole-words";
import { fold, unfoldOffsets } from "@/lib/content/message-search/fold";
import { FIRST_TITLE_ID, searchableText } from "@/lib/content/message-search/search-index";
import { tokensOf } from "@/lib/content/message-search/tokens";
import { keywordQuery } from "@/lib/content/passage-search/keyword-query";
import { nearest } from "@/lib/content/passage-search/nearest";
import { fuse, type QueryEmbedding, type Scored } from "@/lib/content/passage-search/rank";
import { rankByKeyword, rarity } from "@/lib/content/passage-search/rank-by-keyword";
import type { Word } from "@/lib/content/passage-search/terms";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

/** An excerpt of a message from another conversation, relevant to the current question. */
export interface Recalled {
  conversationId: string;
  messageId: string;
  /** The conversation's title. */
  title: string;
  /** When the message was written, in ISO 8601. */
  createdAt: string;
  text: string;
}

/** Which conversations may be recalled. */
interface Reach {
  exceptId: string;
  /** Only those in this folder. */
  folderId?: string;
}

/** How many of a user's latest messages have vectors. */
export const RECALLED_BY_MEANING = 3000;
const HITS_PER_WORD = 500;
const CANDIDATES = 60;
const PASSAGES = 3;
const MAX_READ_LENGTH = 20_000;
const BEFORE = 150;
const PASSAGE_LENGTH = 600;

/**
 * Turns a stem into a word prefix, which is what the message index stores. Stemming may have changed the last letter
 * (happy becomes happi), so a final i or e is dropped.
 */
const prefixOf = (term: string): string => term.replace(/(?<=^[a-z]{3,})[ie]$/, "");

async function findCandidates(
  actor: Owner,
  words: Word[],
  folderId: string | undefined,
): Promise<{ counts: number[]; messageIds: string[] }> {
  const {
    query,
    tables: { searchEntries },
  } = database();
  const counts: number[] = [];
  const scores: Map<number, number> = new Map();
  for (const { terms } of words) {
    const tokens = terms.flatMap((term) => tokensOf(actor, prefixOf(term), "query"));
    const ids = await tokenIndex(database()).find({
      userId: actor.userId,
      tokens,
      lowest: 0,
      below: FIRST_TITLE_ID,
      limit: HITS_PER_WORD,
      folderId,
    });
    const weight = rarity(ids.length, 2 * HITS_PER_WORD);
    counts.push(ids.length);
    for (const id of ids) scores.set(id, (scores.get(id) ?? 0) + weight);
  }
  const best = [...scores].sort((first, second) => second[1] - first[1] || second[0] - first[0]).slice(0, CANDIDATES);
  const entries = await query
    .select()
    .from(searchEntries)
    .where(
      inArray(
        searchEntries.id,
        best.map(([id]) => id),
      ),
    );
  return { counts, messageIds: entries.flatMap(({ messageId }) => messageId ?? []) };
}

function byMeaning(actor: Owner, meaning: QueryEmbedding, folderId: string | undefined): Promise<Scored<string>[]> {
  const { messageVectors: vectors, messages, conversations } = database().tables;
  const inFolder = (id: string): SQL =>
    inArray(
      vectors.id,
      database()
        .query.select({ id: messages.id })
        .from(messages)
        .innerJoin(conversations, eq(conversations.id, messages.conversationId))
        .where(eq(conversations.folderId, id)),
    );
  const latest = database()
    .query.select({ id: vectors.id })
    .from(vectors)
    .where(and(ownedBy(actor, vectors), folderId ? inFolder(folderId) : undefined))
    .orderBy(desc(vectors.id))
    .limit(RECALLED_BY_MEANING);
  return nearest(vectors, inArray(vectors.id, latest), meaning);
}

/** Up to `length` characters around a match of the first entry of `words` that occurs in the text. */
function excerptAround(text: string, words: Word[], length: number): string {
  if (text.length <= length) return text;
  const folded = fold(text);
  const found = words.map(({ terms: [term = ""] }) => folded.indexOf(prefixOf(term))).find((index) => index >= 0);
  const start = Math.max(0, (unfoldOffsets(text, [found ?? 0])[0] ?? 0) - BEFORE);
  const excerpt = text.slice(start, start + length).toWellFormed();
  const begun = start > 0 ? withoutCutStart(excerpt) : excerpt;
  return start + length < text.length ? withoutCutEnd(begun) : begun;
}

/** Finds excerpts of the user's other conversations that are relevant to a question, ranked like file passages. */
export async function recall(
  actor: Owner,
  question: string,
  { exceptId, folderId }: Reach,
  meaning?: QueryEmbedding,
): Promise<Recalled[]> {
  const { messages, conversations } = database().tables;
  const keywords = keywordQuery(question);
  const { words } = keywords;
  const { counts, messageIds } = await findCandidates(actor, words, folderId);
  const similar = meaning && (await byMeaning(actor, meaning, folderId));
  const rows = await database()
    .query.select({
      conversationId: conversations.id,
      title: conversations.title,
      messageId: messages.id,
      createdAt: messages.createdAt,
      parts: messages.parts,
    })
    .from(messages)
    .crossJoin(conversations)
    .where(
      and(
        inArray(messages.id, [
          ...messageIds,
          ...(similar ?? []).flatMap(({ id, isRelevant }) => (isRelevant ? id : [])),
        ]),
        eq(conversations.id, messages.conversationId),
        ownedBy(actor, conversations),
        isNull(conversations.deletedAt),
        ne(conversations.id, exceptId),
        folderId ? eq(conversations.folderId, folderId) : undefined,
      ),
    );
  const rarestFirst = [...words.keys()]
    .sort((first, second) => (counts[first] ?? 0) - (counts[second] ?? 0))
    .map((index) => words[index] as Word);
  const found = new Map(
    rows.map(({ parts, createdAt, ...row }) => [
      row.messageId,
      {
        ...row,
        createdAt: createdAt.toISOString(),
        text: excerptAround(searchableText(parts), rarestFirst, MAX_READ_LENGTH),
      },
    ]),
  );
  // The index of messages has only whole words. Any other term counts as a common one.
  const frequencyOf = (term: string): number =>
    counts[words.findIndex(({ terms, root }) => terms.includes(term) || root === term)] ?? HITS_PER_WORD;
  const byKeyword = rankByKeyword(
    keywords,
    { total: 2 * HITS_PER_WORD, of: frequencyOf, isSkewed: true },
    [...found].map(([id, { text }]) => ({ id, text })),
  );
  return fuse(
    byKeyword,
    similar?.filter(({ id }) => found.has(id)),
    PASSAGES,
  ).map(([id]) => {
    const message = found.get(id) as Recalled;
    return { ...message, text: excerptAround(message.text, rarestFirst, PASSAGE_LENGTH) };
  });
}
