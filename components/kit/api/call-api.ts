import type { Result } from "@/app/actions/action";
import { areaOf, refresh } from "./query-client";
import { type AnyInput, request } from "./request";
import type { Answer, InputArgument, Route } from "./routes";

/** The latest write, while it has no answer. */
let writing: { key: string; answer: Promise<Result<unknown>> } | undefined;

/** Joins a write that repeats the one under way, as a held Enter key makes. */
function write(route: Route, input: AnyInput): Promise<Result<unknown>> {
  if (input.signal || input.body instanceof Blob) return request(route, input);
  const key = JSON.stringify([route, input]);
  if (writing?.key === key) return writing.answer;
  const answer = request(route, input).finally(() => {
    if (writing?.answer === answer) writing = undefined;
  });
  writing = { key, answer };
  return answer;
}

/**
 * Calls a route once, and never rejects. After a write, the visible queries of the route's area are refetched, even if
 * the write failed, because a failure often means that the screen is stale. To render an answer, use `useApi`.
 */
export async function callApi<Name extends Route>(
  route: Name,
  ...[input]: InputArgument<Name, { signal?: AbortSignal }>
): Promise<Result<Answer<Name>>> {
  const given = (input ?? {}) as AnyInput;
  if (route.startsWith("GET ")) return request(route, given);
  const result = await write(route, given);
  refresh(areaOf(route));
  return result as Result<Answer<Name>>;
}
