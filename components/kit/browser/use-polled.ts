import { useEffect, useState } from "react";
import { type Resource, useResource } from "./use-resource";

/**
 * A resource that is read again after a pause, for as long as `pauseOf` gives one, and whenever `revision` changes.
 * Through an outage its last value stays.
 */
export function usePolled<Value>(
  path: string,
  pauseOf: (value: Value) => number | false,
  revision?: unknown,
): Resource<Value> {
  const { value: newest, failure, reload } = useResource<Value>(path);
  const [seen, setSeen] = useState(revision);
  if (seen !== revision) {
    setSeen(revision);
    reload();
  }
  const [kept, setKept] = useState<{ path: string; value: Value }>();
  if (newest !== undefined && newest !== kept?.value) setKept({ path, value: newest });
  const value = newest ?? (kept?.path === path && failure?.code !== "NOT_FOUND" ? kept.value : undefined);
  const pause = value !== undefined && pauseOf(value);
  // Each failure may be the same object, so it cannot be what starts the next round.
  useEffect(() => {
    if (!pause) return;
    const timer = failure ? setInterval(reload, 2000) : setTimeout(reload, pause);
    return () => clearTimeout(timer);
  }, [pause, newest, failure, reload]);
  return { value, failure, reload } as Resource<Value>;
}
