import { hashKey, useQuery, type UseQueryResult } from "@tanstack/react-query";
import { useCallback } from "react";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import type { Failure } from "@/lib/base/message/outcome";
import { areaOf } from "./query-client";
import { addressOf, type AnyInput, request } from "./request";
import { valueOrThrow } from "./result";
import type { Answer, InputArgument, Route } from "./routes";

/** The state of a read, for a component to render. With neither `value` nor `failure`, it is loading or disabled. */
export interface Resource<Value> {
  /** The last answer. Kept during a refetch, and after any failure except NOT_FOUND. */
  value?: Value;
  /** Why the latest attempt failed. */
  failure?: Failure;
  /** Refetches now. Not needed after a `callApi` write to the same area. */
  reload(): void;
}

/** The options that `useApi` and `usePages` share. */
export interface ReadOptions<Value> {
  /** False: nothing is read. */
  enabled?: boolean;
  /** Given the latest answer, returns the polling interval in milliseconds, or false for no polling. */
  pollMs?(value: Value): number | false;
  /** When the input changes, the last answer stays until the next has come. */
  keepLast?: boolean;
}

interface ApiOptions<Value> extends ReadOptions<Value> {
  /** Refetches whenever this value changes: for example, one last time when the work being polled has ended. */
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
  if (!pollMs || failure?.code === "NOT_FOUND") return false;
  if (value === undefined) return failure ? POLL_AFTER_FAILURE_MS : false;
  const pause = pollMs(value);
  if (!pause) return false;
  return failure ? POLL_AFTER_FAILURE_MS : pause;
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
  const isHydrated = useHydrated();
  if (!isHydrated) return { reload };
  return { value: error?.code === "NOT_FOUND" ? undefined : data, failure: error ?? undefined, reload };
}

/** Reads a route: on mounting, when the input changes, and after each `callApi` write to the route's area. */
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
