import { useCallback, useEffect, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "./requests";

export type Resource<Value> = Partial<Result<Value>> & { reload(): void };

/** What a route answers. While it is read again, the last answer stays. With no path, nothing is read. */
export function useResource<Value>(path: string | undefined): Resource<Value> {
  const [answer, setAnswer] = useState<{ path: string; result: Result<Value> }>();
  const [round, setRound] = useState(0);
  useEffect(() => {
    let wanted = true;
    if (path) void callApi<Value>(path).then((result) => wanted && setAnswer({ path, result }));
    return () => void (wanted = false);
  }, [path, round]);
  const reload = useCallback(() => setRound((count) => count + 1), []);
  return { ...(answer?.path === path ? answer?.result : {}), reload };
}
