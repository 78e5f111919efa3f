import type { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import { settingsSlot } from "@/lib/base/config/settings";
import { VERSION } from "@/lib/base/process/version";
import { chooseProxy } from "./choose-proxy";
import { decodedBody } from "./decoded-body";
import { sendHttp } from "./send-http";

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const WITHOUT_BODY = [204, 205, 304];

/** `Readable.toWeb` can throw outside any promise, when a chunk arrives just after the reader has cancelled. */
function toWebStream(body: Readable): ReadableStream<Uint8Array> {
  const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void body.destroy(),
  });
}

function toResponse(url: URL, message: IncomingMessage): Response {
  const { statusCode: status = 0, headersDistinct } = message;
  const headers = Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
  const hasBody = !WITHOUT_BODY.includes(status);
  if (!hasBody) message.resume();
  const body = hasBody ? toWebStream(decodedBody(message)) : null;
  return Object.defineProperty(new Response(body, { status, headers }), "url", { value: url.href });
}

/**
 * A `fetch` that honours the proxy variables, for libraries that call an address which an admin chose. It checks no
 * address. Node's `fetch` takes a proxy only from the real environment at start, and would send loopback there too.
 */
export async function proxiedFetch(input: string | URL, init: RequestInit = {}): Promise<Response> {
  const proxies = settingsSlot.find()?.proxies;
  if (!proxies?.http && !proxies?.https) return fetch(input, init);
  const request = new Request(input, init);
  const signal = init.signal ?? undefined;
  const headers = new Headers(request.headers);
  let url = new URL(request.url);
  let method = request.method;
  let body = request.body ? new Uint8Array(await request.arrayBuffer()) : undefined;
  for (let redirects = 0; ; redirects++) {
    const allHeaders = { accept: "*/*", "user-agent": `Parlor/${VERSION}`, ...Object.fromEntries(headers) };
    const route = { proxy: chooseProxy(url), pooled: true } as const;
    const message = await sendHttp(url, { method, headers: allHeaders, body, signal }, route).catch((error: unknown) =>
      Promise.reject(signal?.aborted ? signal.reason : error),
    );
    const { statusCode: status = 0, headers: answered } = message;
    const next = answered.location && REDIRECTS.includes(status) && URL.parse(answered.location, url);
    if (!next || request.redirect === "manual") return toResponse(url, message);
    message.destroy();
    if (request.redirect === "error" || redirects === MAX_REDIRECTS)
      throw new TypeError(`${url.host} answered with a redirect that is not followed`);
    if (next.origin !== url.origin) for (const name of ["authorization", "cookie"]) headers.delete(name);
    if (status === 303 || (status < 303 && method === "POST")) {
      method = "GET";
      body = undefined;
      headers.delete("content-type");
    }
    url = next;
  }
}
