import type { QueryOf } from "@/components/kit/api/routes";
import { usePages } from "@/components/kit/api/use-pages";
import { useDebounced } from "@/components/kit/browser/use-debounced";
import type { Failure } from "@/lib/base/message/outcome";
import type { Hit } from "@/lib/content/message-search/search";

type SearchQuery = QueryOf<"GET /v1/search">;

interface Search {
  /** While the next are on their way, the last stay. */
  hits: Hit[];
  /** Whether the hits are those of the query as it is now. */
  isAnswered: boolean;
  failure?: Failure;
  showMore(): void;
}

const TYPING_PAUSE_MS = 60;

export function useSearch(query: SearchQuery): Search {
  const asked = useDebounced(query, TYPING_PAUSE_MS);
  const { value, failure, isOutdated, showMore } = usePages("GET /v1/search", {
    query: asked,
    enabled: asked.q !== "",
    keepLast: true,
  });
  if (!query.q) return { hits: [], isAnswered: true, showMore: () => undefined };
  const isCurrent = JSON.stringify(asked) === JSON.stringify(query) && !isOutdated;
  const isAnswered = isCurrent && (value ?? failure) !== undefined;
  return { hits: value ?? [], isAnswered, failure, showMore: () => isAnswered && showMore?.() };
}
