import { ParlorError } from "@/lib/errors/parlor-error";
import { MAX_NESTING, nestsTooDeep } from "@/lib/text/nesting";
import { unicodeEncodingOf } from "@/lib/text/unicode-encoding";

export const MAX_BODY_BYTES = 8 * 1024 * 1024;

/**
 * The request with its body checked and labelled as JSON. `curl -d` labels JSON as a form, and Windows PowerShell
 * saves it as UTF-16, so neither the label nor the encoding is held against it. No body counts as `{}`.
 */
export async function withJsonBody(request: Request): Promise<Request> {
  const text = decode(await readBytes(request)).trim() || "{}";
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new ParlorError("INVALID_PARAMETER", `The body is not valid JSON: ${(error as Error).message}.`);
  }
  if (nestsTooDeep(value))
    throw new ParlorError("INVALID_PARAMETER", `The body's JSON nests deeper than ${MAX_NESTING} levels.`);
  const headers = new Headers(request.headers);
  headers.set("content-type", "application/json");
  return new Request(request.url, { method: request.method, headers, body: text, signal: request.signal });
}

export async function readBytes({ headers, body }: Request): Promise<Buffer> {
  const tooLarge = (): ParlorError =>
    new ParlorError(
      "REQUEST_TOO_LARGE",
      `The body is over the limit of ${MAX_BODY_BYTES / 1024 / 1024} MB. Send less at once.`,
    );
  if (Number(headers.get("content-length")) > MAX_BODY_BYTES) throw tooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    if ((size += chunk.byteLength) > MAX_BODY_BYTES) throw tooLarge();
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
