import { useEffect, useState } from "react";
import { callApi } from "@/components/kit/browser/requests";
import type { Failure } from "@/lib/base/message/outcome";
import type { Hit } from "@/lib/content/message-search/search";
import type { Page } from "@/lib/platform/storage/page";

interface Found {
  /** The query that these are the hits of. While the next is on its way, they stay. */
  query: string;
  hits: Hit[];
  cursor: string | null;
  failure?: Failure;
}

const TYPING_PAUSE_MS = 60;

export function useSearch(query: string): Found & { showMore(): void } {
  const [found, setFound] = useState<Found>({ query: "", hits: [], cursor: null });
  const [wanted, setWanted] = useState({ query, cursor: "" });
  const cursor = wanted.query === query ? wanted.cursor : "";
  if (wanted.query !== query) setWanted({ query, cursor });

  useEffect(() => {
    if (!query) return;
    let current = true;
    const timer = setTimeout(async () => {
      const { value, failure } = await callApi<Page<Hit>>(`/v1/search?${query}&cursor=${cursor}`);
      if (!current) return;
      // The server rests after reading many texts in vain.
      if (value?.items.length === 0 && value.nextCursor) return setWanted({ query, cursor: value.nextCursor });
      setFound((before) => ({
        query,
        hits: [...(cursor && before.query === query ? before.hits : []), ...(value?.items ?? [])],
        cursor: value?.nextCursor ?? null,
        failure,
      }));
    }, TYPING_PAUSE_MS);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [query, cursor]);

  return {
    ...(query ? found : { query, hits: [], cursor: null }),
    showMore: () => found.query === query && found.cursor && setWanted({ query, cursor: found.cursor }),
  };
}
