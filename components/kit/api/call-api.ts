import type { Result } from "@/app/actions/action";
import { areaOf, refresh } from "./query-client";
import { type AnyInput, request } from "./request";
import type { Answer, InputArgument, Route } from "./routes";

/**
 * Calls a route once, and never rejects. After a write, the visible queries of the route's area are refetched, even if
 * the write failed, because a failure often means that the screen is stale. To render an answer, use `useApi`.
 */
export async function callApi<Name extends Route>(
  route: Name,
  ...[input]: InputArgument<Name, { signal?: AbortSignal }>
): Promise<Result<Answer<Name>>> {
  const result = await request(route, (input ?? {}) as AnyInput);
  if (!route.startsWith("GET ")) refresh(areaOf(route));
  return result;
}
