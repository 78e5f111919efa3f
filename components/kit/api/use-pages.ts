import { type InfiniteData, useInfiniteQuery } from "@tanstack/react-query";
import type { Page } from "@/lib/platform/storage/page";
import { type AnyInput, request } from "./request";
import { valueOrThrow } from "./result";
import type { Answer, InputArgument, Route } from "./routes";
import { keyOf, lastAnswerFor, pollInterval, type ReadOptions, type Resource, useResourceOf } from "./use-api";

/** The routes that answer with a page of a list. */
export type ListRoute = { [Name in Route]: Answer<Name> extends Page<unknown> ? Name : never }[Route];
export type ItemOf<Name extends ListRoute> = Answer<Name> extends Page<infer Item> ? Item : never;

/** A paged list. `value` holds the items of all the pages loaded so far. */
export interface Pages<Item> extends Resource<Item[]> {
  /** Loads the next page. Absent once the whole list is loaded. */
  showMore?(): void;
  /** The items are left over from an earlier read, as under `keepLast`, and the current ones are still loading. */
  isOutdated: boolean;
}

const itemsOf = <Item>({ pages }: InfiniteData<Page<Item>>): Item[] => pages.flatMap(({ items }) => items);

export const pagesKeyOf = (route: ListRoute, input?: AnyInput): unknown[] => [...keyOf(route, input), "pages"];

/** As `useApi`, for a list: its first page, and as many more as have been asked for. */
export function usePages<Name extends ListRoute>(
  route: Name,
  ...[given]: InputArgument<Name, ReadOptions<ItemOf<Name>[]>>
): Pages<ItemOf<Name>> {
  type Item = ItemOf<Name>;
  const { enabled, pollMs, keepLast, ...input } = (given ?? {}) as AnyInput & ReadOptions<Item[]>;

  // A search that has scanned many texts without a hit answers with an empty page and a cursor. Skip such pages.
  async function readPage(cursor: string, signal: AbortSignal): Promise<Page<Item>> {
    const page = (await valueOrThrow(
      request<ListRoute>(route, { ...input, signal, query: { ...input.query, cursor } }),
    )) as Page<Item>;
    return page.items.length === 0 && page.nextCursor ? readPage(page.nextCursor, signal) : page;
  }

  const queryKey = pagesKeyOf(route, input);
  const query = useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam, signal }) => readPage(pageParam, signal),
    initialPageParam: "",
    getNextPageParam: ({ nextCursor }) => nextCursor,
    select: itemsOf<Item>,
    enabled,
    refetchInterval: ({ state }) => pollInterval(state.data && itemsOf(state.data), state.error, pollMs),
    placeholderData: lastAnswerFor(queryKey, keepLast),
  });

  async function showMore(): Promise<void> {
    if (query.isFetchingNextPage) return;
    // Fetching the next page would cancel a refetch in flight and lose its changes, so wait for that first.
    if (query.isRefetching) await query.refetch({ cancelRefetch: false });
    await query.fetchNextPage({ cancelRefetch: false });
  }

  return {
    ...useResourceOf(query),
    showMore: query.hasNextPage ? () => void showMore() : undefined,
    isOutdated: query.isPlaceholderData,
  };
}
