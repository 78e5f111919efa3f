import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { Settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";

const METHODS = "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS";
const DISCARD_MS = 30_000;
const UPLOAD_MS = 3 * 3_600_000;
// Longer than a proxy keeps an idle connection, so that it never sends a request into one that is closing.
const KEEP_ALIVE_MS = 75_000;

export interface Handlers {
  /** Whether to treat the request as an upgrade. Java's client offers one to HTTP/2 with every request. */
  takesUpgrade(request: IncomingMessage): boolean;
  onRequest(request: IncomingMessage, response: ServerResponse): void;
  onUpgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void;
}

export const isApiSocket = ({ url = "", headers }: IncomingMessage): boolean =>
  /^\/api\/v1\/ws(\?|$)/.test(url) && headers.upgrade?.toLowerCase() === "websocket";

/**
 * A request that is refused halfway leaves the rest of its body on the connection, before the client's next request.
 * Closing at once instead could destroy the refusal on its way to a client that is still sending.
 */
function discardUnread(request: IncomingMessage): void {
  if (request.complete && request.readableLength === 0) return;
  const { socket } = request;
  const timer = setTimeout(() => !request.complete && socket.destroy(), DISCARD_MS).unref();
  request.once("close", () => clearTimeout(timer));
  request.unpipe().removeAllListeners("data").removeAllListeners("readable");
  // Without a listener for "readable", a stream can flow again only from the next tick on.
  process.nextTick(() => request.resume());
}

/** Opens the port, or says in a sentence why it cannot. */
export async function listen(
  { host, port }: Settings,
  { takesUpgrade, onRequest, onUpgrade }: Handlers,
): Promise<Server> {
  const options = { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: UPLOAD_MS, shouldUpgradeCallback: takesUpgrade };
  const server = createServer(options, (request, response) => {
    response.on("finish", () => discardUnread(request));
    // No Request can be made with this method, so Next would answer 500.
    if (request.method === "TRACE") response.writeHead(405, { allow: METHODS }).end();
    else onRequest(request, response);
  });
  server.on("upgrade", (request, stream, head) => {
    stream.on("error", () => stream.destroy());
    onUpgrade(request, stream, head);
  });
  await once(server.listen({ port, host, backlog: 4096 }), "listening").catch(({ code }: NodeJS.ErrnoException) => {
    const problems: Record<string, string> = {
      EADDRINUSE: `Port ${port} is in use; stop the program that has it, or choose another with PORT or --port.`,
      EACCES: `This user may not listen on port ${port}; choose one above 1023 with PORT or --port.`,
    };
    throw new ParlorError(
      "INVALID_PARAMETER",
      problems[code ?? ""] ?? `HOST must be an address of this machine, and "${host}" is not (${code}).`,
    );
  });
  return server;
}
