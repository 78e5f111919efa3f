import { hashKey, useQuery, type UseQueryResult } from "@tanstack/react-query";
import { useCallback } from "react";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import type { Failure } from "@/lib/base/message/outcome";
import { areaOf } from "./query-client";
import { addressOf, type AnyInput, request } from "./request";
import { valueOrThrow } from "./result";
import type { Answer, InputArgument, Route } from "./routes";

/** A read as a component shows it. With neither `value` nor `failure`, it is on its way. */
export interface Resource<Value> {
  /** It stays while it is read again, and through any failure but NOT_FOUND. */
  value?: Value;
  /** Of the latest attempt. */
  failure?: Failure;
  reload(): void;
}

export interface ReadOptions<Value> {
  /** False: nothing is read. */
  enabled?: boolean;
  /** After how many milliseconds to read it again, if at all. */
  pollMs?(value: Value): number | false;
  /** When the input changes, the last answer stays until the next has come. */
  keepLast?: boolean;
}

interface ApiOptions<Value> extends ReadOptions<Value> {
  /** It is read again whenever this changes: for one, a last time when the work that was polled for has ended. */
  rereadOn?: unknown;
}

const POLL_AFTER_FAILURE_MS = 2000;

export function keyOf(route: Route, input: AnyInput = {}): unknown[] {
  return [areaOf(route), addressOf(route, input), input.body];
}

export function pollInterval<Value>(
  value: Value | undefined,
  failure: Failure | null,
  pollMs: ReadOptions<Value>["pollMs"],
): number | false {
  const pause = value !== undefined && failure?.code !== "NOT_FOUND" && pollMs?.(value);
  return pause ? (failure ? POLL_AFTER_FAILURE_MS : pause) : false;
}

/**
 * A `placeholderData` that keeps the last answer on the screen while the same `key` is read from scratch: when
 * `rereadOn` changes, or when a hidden tab, whose queries have left the cache, is shown again. With `keepLast`, the
 * last answer also stays when the key changes.
 */
export function lastAnswerFor(key: unknown[], keepLast: boolean | undefined) {
  return (last: unknown, lastQuery: { queryKey: readonly unknown[] } | undefined): never => {
    const isSameRead = hashKey(key) === hashKey(lastQuery?.queryKey.slice(0, key.length) ?? []);
    return (keepLast || isSameRead ? last : undefined) as never;
  };
}

export function useResourceOf<Value>({
  data,
  error,
  refetch,
}: Pick<UseQueryResult<Value>, "data" | "error"> & { refetch(): unknown }): Resource<Value> {
  const reload = useCallback(() => void refetch(), [refetch]);
  // A part of the page may be hydrated after an answer has come, and must first match what the server rendered.
  if (!useHydrated()) return { reload };
  return { value: error?.code === "NOT_FOUND" ? undefined : data, failure: error ?? undefined, reload };
}

/** What a route answers. It is read on mounting, when the input changes, and after each write to its area. */
export function useApi<Name extends Route>(
  route: Name,
  ...[given]: InputArgument<Name, ApiOptions<Answer<Name>>>
): Resource<Answer<Name>> {
  const { enabled, pollMs, keepLast, rereadOn, ...input } = (given ?? {}) as AnyInput & ApiOptions<Answer<Name>>;
  const key = keyOf(route, input);
  const query = useQuery<Answer<Name>>({
    queryKey: rereadOn === undefined ? key : [...key, rereadOn],
    queryFn: () => valueOrThrow(request(route, input)),
    enabled,
    refetchInterval: ({ state }) => pollInterval(state.data, state.error, pollMs),
    placeholderData: lastAnswerFor(key, keepLast),
  });
  return useResourceOf(query);
}
