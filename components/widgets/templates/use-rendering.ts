import { useState } from "react";
import type { BodyOf } from "@/components/kit/api/routes";
import { useApi } from "@/components/kit/api/use-api";
import { useDebounced } from "@/components/kit/browser/use-debounced";
import type { Failure } from "@/lib/base/message/outcome";
import type { Rendering } from "@/lib/conversations/templates/render";

const PAUSE_MS = 150;

type RenderBody = BodyOf<"POST /v1/render">;

/** Renders a template, saved or not, on the server, debounced. `last` is the latest success, and survives a failure. */
export function useRendering(
  template: RenderBody["template"] | undefined,
  variables: Record<string, string> = {},
): { value?: Rendering; failure?: Failure; last?: Rendering } {
  const body = useDebounced(template ? { template, variables } : undefined, PAUSE_MS);
  const { value, failure } = useApi("POST /v1/render", { body, enabled: body !== undefined, keepLast: true });
  const [last, setLast] = useState(value);
  if (value && value !== last) setLast(value);
  return template ? { value, failure, last } : {};
}
