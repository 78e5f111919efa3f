import type { Result } from "@/app/actions/action";
import { areaOf, refresh } from "./query-client";
import { type AnyInput, request } from "./request";
import type { Answer, InputArgument, Route } from "./routes";

/**
 * Calls a route once, and never rejects. After a write, what the screen shows of the same area is read again: also
 * after a failure, which often means that the screen is out of date. To show an answer, use `useApi`.
 */
export async function callApi<Name extends Route>(
  route: Name,
  ...[input]: InputArgument<Name, { signal?: AbortSignal }>
): Promise<Result<Answer<Name>>> {
  const result = await request(route, (input ?? {}) as AnyInput);
  if (!route.startsWith("GET ")) refresh(areaOf(route));
  return result;
}
