import type { QueryOf } from "@/components/kit/api/routes";
import { usePages } from "@/components/kit/api/use-pages";
import { useDebounced } from "@/components/kit/browser/use-debounced";
import type { Failure } from "@/lib/base/message/outcome";
import type { Hit } from "@/lib/content/message-search/search";

type SearchQuery = QueryOf<"GET /v1/search">;

interface Search {
  /** The previous query's hits stay until the new ones arrive. */
  hits: Hit[];
  /** Whether the hits are those of the query as it is now. */
  isAnswered: boolean;
  failure?: Failure;
  hasMore: boolean;
  showMore(): void;
}

const TYPING_PAUSE_MS = 60;

export function useSearch(query: SearchQuery): Search {
  const debounced = useDebounced(query, TYPING_PAUSE_MS);
  const { value, failure, isOutdated, showMore } = usePages("GET /v1/search", {
    query: debounced,
    enabled: debounced.q !== "",
    keepLast: true,
  });
  if (!query.q) return { hits: [], isAnswered: true, hasMore: false, showMore: () => undefined };
  const isCurrent = JSON.stringify(debounced) === JSON.stringify(query) && !isOutdated;
  const isAnswered = isCurrent && (value ?? failure) !== undefined;
  return {
    hits: value ?? [],
    isAnswered,
    failure,
    hasMore: showMore !== undefined,
    showMore: () => isAnswered && showMore?.(),
  };
}
