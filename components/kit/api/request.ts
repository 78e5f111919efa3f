import type { Result } from "@/app/actions/action";
import type { Failure } from "@/lib/base/message/outcome";
import { UNREACHABLE } from "./result";
import type { Answer, Route } from "./routes";

/** Any route's input, as it is at run time. */
export interface AnyInput {
  params?: Record<string, string | number>;
  query?: Record<string, string | number | boolean | null | undefined>;
  body?: unknown;
  signal?: AbortSignal;
}

/** The path with its parameters filled in, and its query without what is empty. */
export function addressOf(route: Route, { params = {}, query = {} }: AnyInput): string {
  const template = route.slice(route.indexOf(" ") + 1);
  const path = template.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(params[name] ?? ""));
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if ((value ?? "") !== "") search.set(name, String(value));
  return search.size > 0 ? `${path}?${search}` : path;
}

/** The one place where an answer is taken to be of its route's type. The tests hold every answer to the document. */
export async function request<Name extends Route>(route: Name, input: AnyInput): Promise<Result<Answer<Name>>> {
  const { body, signal } = input;
  try {
    const response = await fetch(`/api${addressOf(route, input)}`, {
      method: route.slice(0, route.indexOf(" ")),
      signal,
      body: body instanceof Blob ? body : JSON.stringify(body),
    });
    const json: unknown = response.status === 204 ? undefined : await response.json();
    if (response.ok) return { value: json as Answer<Name> };
    return { failure: isFailure(json) ? json : UNREACHABLE };
  } catch {
    return { failure: UNREACHABLE };
  }
}

/** A proxy in between may answer with anything. */
export const isFailure = (json: unknown): json is Failure =>
  typeof json === "object" && json !== null && "code" in json;
