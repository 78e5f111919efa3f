import { decodeText } from "@/lib/base/text/decode-text";
import type { OutboundResponse } from "./outbound";

/** Decodes the body with the charset that the header or the HTML declares, else by a guess. Undefined if not text. */
export async function responseText({ contentType, body }: OutboundResponse): Promise<string | undefined> {
  const declaration = `${contentType} ${contentType.includes("html") ? body.toString("latin1", 0, 2048) : ""}`;
  const charset = /charset=["']?([\w-]+)/i.exec(declaration)?.[1];
  try {
    const decoder = new TextDecoder(charset, { fatal: true });
    const text = decoder.decode(body, { stream: true }) + decoder.decode();
    if (!text.includes("\0")) return text;
  } catch {
    // The declared charset is unknown, or wrong.
  }
  try {
    return (await decodeText(body)).text;
  } catch {
    return undefined;
  }
}

// A reviver could do this, but makes parsing five times slower.
function holdsRoundedInteger(value: unknown): boolean {
  if (typeof value === "object" && value !== null) return Object.values(value).some(holdsRoundedInteger);
  return Number.isInteger(value) && !Number.isSafeInteger(value);
}

/** The parsed body if it is JSON and has no integer that JavaScript would round. Otherwise its text. */
export async function responseValue(response: OutboundResponse): Promise<unknown> {
  const text = await responseText(response);
  if (text === undefined || !/json/i.test(response.contentType)) return text;
  try {
    const value: unknown = JSON.parse(text);
    return holdsRoundedInteger(value) ? text : value;
  } catch {
    return text;
  }
}
