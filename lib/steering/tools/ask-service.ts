import type { ZodType } from "zod";
import { fetchOutbound } from "@/lib/platform/outbound/outbound";
import { hideHeaders } from "@/lib/platform/outbound/saved-headers";

interface ServiceRequest<Answer> {
  /** Configured by an admin, so it is trusted and may be on the private network. */
  url: string;
  query?: Record<string, string | number>;
  /** JSON to POST. */
  body?: object;
  /** They may hold a key, which no message repeats. */
  headers?: Record<string, string>;
  answer: ZodType<Answer>;
  signal: AbortSignal;
  /** The error message for each HTTP status that has a special meaning at this service. */
  meanings?: Record<number, string>;
}

/** Reads JSON from a service that a built-in tool uses. */
export async function askService<Answer>({
  url: base,
  query = {},
  body: sent,
  headers = {},
  answer,
  signal,
  meanings,
}: ServiceRequest<Answer>): Promise<Answer> {
  const url = new URL(base);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  const { status, body } = await fetchOutbound({
    url,
    signal,
    trusted: true,
    headers: { accept: "application/json", ...(sent && { "content-type": "application/json" }), ...headers },
    ...(sent && { method: "POST", body: JSON.stringify(sent) }),
  });
  if (status !== 200)
    throw new Error(
      meanings?.[status] ??
        `${url.host} answered ${status}: ${hideHeaders(body.toString("utf8", 0, 1000), headers).slice(0, 300)}`,
    );
  try {
    return answer.parse(JSON.parse(body.toString()));
  } catch {
    throw new Error(`${url.host} did not answer as that service does. An admin can check its address in Settings.`);
  }
}
