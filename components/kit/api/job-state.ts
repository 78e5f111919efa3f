import { skipToken, useQuery } from "@tanstack/react-query";
import { queryClient } from "./query-client";

/** The progress of work that this tab does for longer than a screen is open. It is kept in the query cache. */
export interface JobState<State> {
  readonly queryKey: string[];
  readonly first: State;
  get(): State;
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
