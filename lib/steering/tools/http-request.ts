import type { HttpToolBody } from "@/lib/base/domain/tool";
import { resultText } from "@/lib/base/message/tool-parts";
import { ownTurn } from "@/lib/base/process/yielding";
import { fetchOutbound, type OutboundRequest } from "@/lib/platform/outbound/outbound";
import { responseText, responseValue } from "@/lib/platform/outbound/response-text";
import { hideHeaders } from "@/lib/platform/outbound/saved-headers";

export const PLACEHOLDER = /\{([^{}]*)\}/g;
const EXCERPT_LENGTH = 1000;

/**
 * Fills each placeholder in the URL with its encoded argument. The remaining arguments go in the query for GET and
 * DELETE, and otherwise in a JSON body.
 */
export function writeRequest(
  { url: pattern, method }: Pick<HttpToolBody, "url" | "method">,
  values: Record<string, unknown>,
): { url: URL; body?: string } {
  const rest = new Map(Object.entries(values));
  const filled = pattern.replace(PLACEHOLDER, (_match, name: string, offset: number) => {
    const text = Object.hasOwn(values, name) ? resultText(values[name] ?? "") : "";
    rest.delete(name);
    // An empty, "." or ".." segment changes the path, however it is encoded.
    const isInPath = !pattern.slice(0, offset).includes("?");
    if (isInPath && /^\.{0,2}$/.test(text))
      throw new Error(`The argument "${name}" is part of the path, so it cannot be empty, "." or "..".`);
    return encodeURIComponent(text.toWellFormed());
  });
  const url = new URL(filled);
  if (method !== "GET" && method !== "DELETE") return { url, body: JSON.stringify(Object.fromEntries(rest)) };
  const fixed = new Set(url.searchParams.keys());
  for (const [name, value] of rest) {
    if (fixed.has(name)) throw new Error(`The argument "${name}" is fixed by the tool's address. Leave it out.`);
    for (const item of [value].flat()) if (item !== null) url.searchParams.append(name, resultText(item));
  }
  return { url };
}

export async function callHttpTool(
  tool: HttpToolBody,
  values: Record<string, unknown>,
  { headers = {}, ...options }: Pick<OutboundRequest, "headers" | "signal" | "trusted">,
): Promise<unknown> {
  const { url, body } = writeRequest(tool, values);
  const response = await fetchOutbound({
    ...options,
    url,
    method: tool.method,
    body,
    headers: { ...(body && { "content-type": "application/json" }), ...headers },
    timeoutMs: tool.timeoutSeconds * 1000,
  });
  const { status, contentType } = response;
  if (status >= 300) {
    const excerpt = hideHeaders((await responseText(response)) ?? "", headers).slice(0, EXCERPT_LENGTH);
    throw new Error(`${url.host} answered ${status}${excerpt ? `: ${excerpt}` : "."}`);
  }
  if (response.body.length === 0) return { status };
  await ownTurn();
  const value = await responseValue(response);
  if (value === undefined) throw new Error(`${url.host} answered ${status} with ${contentType}, which is not text.`);
  return hideHeaders(value, headers);
}
