import { and, eq, inArray, isNull, ne } from "drizzle-orm";
import { tokenIndex } from "@/db/token-index";
import { ownedBy, type Owner } from "@/lib/accounts/actor";
import { fold, unfoldOffsets } from "@/lib/search/fold";
import { keywordsOf } from "@/lib/search/keywords";
import { FIRST_TITLE_ID, searchableText } from "@/lib/search/search-index";
import { tokensOf } from "@/lib/search/tokens";
import { database } from "@/lib/storage/database";
import { withoutCutEnd, withoutCutStart } from "@/lib/text/whole-words";

export interface Recalled {
  conversationId: string;
  messageId: string;
  title: string;
  createdAt: string;
  text: string;
}

const MAX_KEYWORDS = 12;
const HITS_PER_KEYWORD = 500;
const CANDIDATES = 60;
const PASSAGES = 3;
const [BEFORE, PASSAGE_LENGTH] = [150, 600];

/** The passages of the user's other conversations that share most of a question's rarer words. */
export async function recall(actor: Owner, question: string, exceptConversationId: string): Promise<Recalled[]> {
  const {
    engine,
    query,
    tables: { searchEntries, messages, conversations },
  } = database();
  const keywords = keywordsOf(question, MAX_KEYWORDS);
  const weights = new Map<string, number>();
  const scores = new Map<number, number>();
  for (const keyword of keywords) {
    const ids = await tokenIndex(engine).find(query, {
      userId: actor.userId,
      tokens: tokensOf(actor, keyword, "query"),
      lowest: 0,
      below: FIRST_TITLE_ID,
      limit: HITS_PER_KEYWORD,
    });
    const weight = Math.log(1 + HITS_PER_KEYWORD / (ids.length + 1));
    weights.set(keyword, weight);
    for (const id of ids) scores.set(id, (scores.get(id) ?? 0) + weight);
  }
  const best = [...scores].sort((first, second) => second[1] - first[1] || second[0] - first[0]).slice(0, CANDIDATES);
  if (best.length === 0) return [];
  const rows = await query
    .select({
      conversationId: conversations.id,
      title: conversations.title,
      messageId: messages.id,
      createdAt: messages.createdAt,
      parts: messages.parts,
    })
    .from(searchEntries)
    .crossJoin(messages)
    .crossJoin(conversations)
    .where(
      and(
        inArray(
          searchEntries.id,
          best.map(([id]) => id),
        ),
        eq(messages.id, searchEntries.messageId),
        eq(conversations.id, searchEntries.conversationId),
        ownedBy(actor, conversations),
        isNull(conversations.deletedAt),
        ne(conversations.id, exceptConversationId),
      ),
    );
  return rows
    .flatMap(({ parts, createdAt, ...row }) => {
      const text = searchableText(parts);
      const folded = fold(text);
      const found = [...weights].filter(([keyword]) => folded.includes(keyword)).sort((a, b) => b[1] - a[1]);
      // One shared word in a long question is chance.
      if (found.length === 0 || (found.length < 2 && keywords.length > 3)) return [];
      const [place = 0] = unfoldOffsets(text, [folded.indexOf(found[0]?.[0] ?? "")]);
      const start = text.length <= PASSAGE_LENGTH ? 0 : Math.max(0, place - BEFORE);
      const excerpt = text.slice(start, start + PASSAGE_LENGTH).toWellFormed();
      const begun = start > 0 ? withoutCutStart(excerpt) : excerpt;
      const passage = start + PASSAGE_LENGTH < text.length ? withoutCutEnd(begun) : begun;
      const score = found.reduce((sum, [, weight]) => sum + weight, 0);
      return [{ ...row, createdAt: createdAt.toISOString(), text: passage, score }];
    })
    .sort((first, second) => second.score - first.score || second.createdAt.localeCompare(first.createdAt))
    .slice(0, PASSAGES);
}
