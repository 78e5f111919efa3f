import { callApi } from "@/components/kit/api/call-api";
import { valueOrThrow } from "@/components/kit/api/result";
import { usePages } from "@/components/kit/api/use-pages";
import { useSearch } from "@/components/widgets/conversations/use-search";
import type { Failure } from "@/lib/base/message/outcome";
import type { Hit } from "@/lib/content/message-search/search";

export type View = "chats" | "archive" | "trash";

/** A line of All chats: a chat of the list, or one that a search has found. */
export interface ChatRow {
  id: string;
  title: string;
  time: string;
  pinned?: boolean;
  folderId?: string | null;
  /** The chat's first hit. */
  hit?: Hit;
}

interface ChatRows {
  /** Undefined until the first answer. */
  rows: ChatRow[] | undefined;
  failure?: Failure;
  showMore?(): void;
  /** The ids of all the rows, loaded or not. Rejects with a `Failure`. */
  readAllIds(watching: { signal: AbortSignal; onProgress(count: number): void }): Promise<Set<string>>;
}

const PAGE_SIZE = 100;

function rowsOfHits(hits: Hit[]): ChatRow[] {
  const firstHits = [...Map.groupBy(hits, ({ conversationId }) => conversationId).values()].map(
    ([first]) => first as Hit,
  );
  return firstHits.map((hit) => ({ id: hit.conversationId, title: hit.title, time: hit.createdAt, hit }));
}

export function useChatRows(view: View, folderId: string | undefined, q: string): ChatRows {
  // The shell refetches this list whenever a conversation changes.
  const list = usePages("GET /v1/conversations", { query: { view, folderId, limit: PAGE_SIZE } });
  const search = useSearch({ q, folderId, limit: PAGE_SIZE });

  async function readPage(cursor: string): Promise<{ ids: string[]; nextCursor: string | null }> {
    const paging = { folderId, cursor, limit: PAGE_SIZE };
    if (q) {
      const { items, nextCursor } = await valueOrThrow(callApi("GET /v1/search", { query: { q, ...paging } }));
      return { ids: items.map(({ conversationId }) => conversationId), nextCursor };
    }
    const { items, nextCursor } = await valueOrThrow(callApi("GET /v1/conversations", { query: { view, ...paging } }));
    return { ids: items.map(({ id }) => id), nextCursor };
  }

  const readAllIds: ChatRows["readAllIds"] = async ({ signal, onProgress }) => {
    const all = new Set<string>();
    for (let cursor: string | null = ""; cursor !== null && !signal.aborted;) {
      const { ids, nextCursor } = await readPage(cursor);
      for (const id of ids) all.add(id);
      onProgress(all.size);
      cursor = nextCursor;
    }
    return all;
  };

  if (!q) {
    const rows = list.value?.map((chat) => ({ ...chat, time: chat.deletedAt ?? chat.updatedAt }));
    return { rows, failure: list.failure, showMore: list.showMore, readAllIds };
  }
  const isWaiting = !search.isAnswered && search.hits.length === 0;
  return {
    rows: isWaiting || search.failure ? undefined : rowsOfHits(search.hits),
    failure: search.failure,
    showMore: search.hasMore ? search.showMore : undefined,
    readAllIds,
  };
}
