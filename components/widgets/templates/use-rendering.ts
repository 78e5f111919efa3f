import { useEffect, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/browser/requests";
import type { Rendering } from "@/lib/conversations/templates/render";

const PAUSE_MS = 150;

/** The server's rendering of a template, saved or not, a moment after the last change. */
export function useRendering(
  template: string | object | undefined,
  variables: Record<string, string> = {},
): Partial<Result<Rendering>> & { last?: Rendering } {
  const [state, setState] = useState<Partial<Result<Rendering>> & { last?: Rendering }>({});
  const body = template && JSON.stringify({ template, variables });
  const first = !state.last;
  useEffect(() => {
    if (!body) return;
    let wanted = true;
    async function render(): Promise<void> {
      const result = await callApi<Rendering>("/v1/render", "POST", JSON.parse(body as string) as object);
      if (wanted) setState(({ last }) => ({ ...result, last: result.value ?? last }));
    }
    const timer = setTimeout(render, first ? 0 : PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [body, first]);
  return body ? state : {};
}
