import { skipToken, useQuery } from "@tanstack/react-query";
import { queryClient } from "./query-client";

/** The progress of work that outlives the screen that started it, such as an import. Kept in this tab's query cache. */
export interface JobState<State> {
  readonly queryKey: string[];
  /** The state before any `change`. */
  readonly first: State;
  get(): State;
  /** Merges `fields` into the state, and renders each component that uses `useJobState` again. */
  change(fields: Partial<State>): void;
}

export function jobState<State>(name: string, first: State): JobState<State> {
  const queryKey = ["job", name];
  const get = (): State => queryClient().getQueryData<State>(queryKey) ?? first;
  return {
    queryKey,
    first,
    get,
    change: (fields) => void queryClient().setQueryData(queryKey, { ...get(), ...fields }),
  };
}

export function useJobState<State>({ queryKey, first }: JobState<State>): State {
  return useQuery<State>({ queryKey, queryFn: skipToken }).data ?? first;
}
