import type { Result } from "@/app/actions/action";
import type { Failure } from "@/lib/base/message/outcome";
import { noteFailure, viewerHeaders } from "./page-viewer";
import { UNREACHABLE } from "./result";
import type { Answer, Route } from "./routes";

/** Any route's input, as it is at run time. */
export interface AnyInput {
  params?: Record<string, string | number>;
  query?: Record<string, string | number | boolean | null | undefined>;
  body?: unknown;
  signal?: AbortSignal;
}

/**
 * The route's path with its parameters filled in, plus the query string. Null, undefined and "" values are left out.
 */
export function addressOf(route: Route, { params = {}, query = {} }: AnyInput): string {
  const template = route.slice(route.indexOf(" ") + 1);
  const path = template.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(params[name] ?? ""));
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if ((value ?? "") !== "") search.set(name, String(value));
  return search.size > 0 ? `${path}?${search}` : path;
}

/**
 * Sends a request, and never rejects. This is the only place that casts a response to its route's type: the tests check
 * every response against the OpenAPI document.
 */
export async function request<Name extends Route>(route: Name, input: AnyInput): Promise<Result<Answer<Name>>> {
  const { body, signal } = input;
  try {
    const response = await fetch(`/api${addressOf(route, input)}`, {
      method: route.slice(0, route.indexOf(" ")),
      headers: viewerHeaders(),
      signal,
      body: body instanceof Blob ? body : JSON.stringify(body),
    });
    const json: unknown = response.status === 204 ? undefined : await response.json();
    if (response.ok) return { value: json as Answer<Name> };
    return { failure: isFailure(json) ? noteFailure(json) : UNREACHABLE };
  } catch {
    return { failure: UNREACHABLE };
  }
}

/** Whether an error response is Parlor's own. A proxy in between may answer with anything. */
export const isFailure = (json: unknown): json is Failure =>
  typeof json === "object" && json !== null && "code" in json;
