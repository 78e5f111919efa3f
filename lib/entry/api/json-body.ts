import { ParlorError } from "@/lib/base/errors/parlor-error";
import { jsonExcess } from "@/lib/base/text/json-excess";
import { unicodeEncodingOf } from "@/lib/base/text/unicode-encoding";

export const MAX_BODY_BYTES = 8 * 1024 * 1024;

export function parseJson(text: string): unknown {
  const excess = jsonExcess(text);
  if (excess) throw new ParlorError("INVALID_PARAMETER", `The body's JSON ${excess}.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new ParlorError("INVALID_PARAMETER", `The body is not valid JSON: ${(error as Error).message}.`);
  }
}

/**
 * Parses the body, and returns it with a copy of the request whose Content-Type is JSON. Any Content-Type and UTF-16
 * are accepted, because `curl -d` labels JSON as a form and Windows PowerShell saves it as UTF-16. An empty body is
 * `{}`.
 */
export async function readJsonBody(request: Request, maxBytes: number): Promise<{ request: Request; value: unknown }> {
  const { url, method, signal } = request;
  const body = decode(await readBytes(request, maxBytes)).trim() || "{}";
  const headers = new Headers(request.headers);
  headers.set("content-type", "application/json");
  return { value: parseJson(body), request: new Request(url, { method, headers, body, signal }) };
}

export async function readBytes({ headers, body }: Request, maxBytes = MAX_BODY_BYTES): Promise<Buffer> {
  const tooLarge = (): ParlorError =>
    new ParlorError(
      "REQUEST_TOO_LARGE",
      `The body is over the limit of ${maxBytes / 1024 / 1024} MB. Send less at once.`,
    );
  if (Number(headers.get("content-length")) > maxBytes) throw tooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    size += chunk.byteLength;
    if (size > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function decode(bytes: Buffer): string {
  try {
    return new TextDecoder(unicodeEncodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new ParlorError("INVALID_PARAMETER", "The body is not valid UTF-8. Save or send it as UTF-8.");
  }
}
