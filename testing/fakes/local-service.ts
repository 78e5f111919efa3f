import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";

interface Visit {
  method: string;
  /** The path and query exactly as they were sent. */
  target: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
  bytes: Buffer;
  response: ServerResponse;
  closed: boolean;
  send(value: unknown, status?: number, headers?: Record<string, string>): void;
}

/** A web service on loopback for tools to call. Unless told otherwise it answers `{"ok": true}`. */
export class LocalService {
  readonly visits: Visit[] = [];
  url = "";
  handle!: (visit: Visit) => unknown;

  private readonly server = createServer(async (request, response) => {
    const { method = "", url: target = "", headers } = request;
    const bytes = await buffer(request);
    const visit: Visit = {
      ...{ method, target, headers, response, closed: false },
      url: new URL(target, this.url),
      body: bytes.toString(),
      bytes,
      send: (value, status = 200, extra = {}) =>
        void response
          .writeHead(status, { "content-type": "application/json", ...extra })
          .end(typeof value === "string" || value instanceof Uint8Array ? value : JSON.stringify(value)),
    };
    response.on("close", () => (visit.closed = true));
    this.visits.push(visit);
    await this.handle(visit);
  });

  async start(): Promise<this> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this.reset();
  }

  reset(): this {
    this.visits.length = 0;
    this.handle = (visit) => visit.send({ ok: true });
    return this;
  }

  /** Leaves requests unanswered, for the test to answer. */
  hold(): void {
    this.handle = () => undefined;
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }
}
