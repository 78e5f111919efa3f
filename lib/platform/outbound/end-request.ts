import type { ClientRequest } from "node:http";

/** A list is sent as one body, without being copied into one buffer. */
export type HttpBody = string | Uint8Array | Uint8Array[];

export function endRequest(request: ClientRequest, body: HttpBody | undefined): void {
  if (!Array.isArray(body)) return void request.end(body);
  request.setHeader(
    "content-length",
    body.reduce((sum, { length }) => sum + length, 0),
  );
  for (const piece of body) request.write(piece);
  request.end();
}
