import { once } from "node:events";
import { createServer, type IncomingMessage, request as httpRequest, type Server } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { type AddressInfo, connect, type Socket } from "node:net";
import { pipeline } from "node:stream";

/** An HTTP proxy on loopback. It resolves no name, and connects only to the loopback ports in `routes`. */
export class ForwardProxy {
  /** Each request's method and target. */
  readonly asked: string[] = [];
  /** Each request's `user:password`. */
  readonly credentials: string[] = [];
  /** By the `host:port` that a client asks for. */
  readonly routes = new Map<string, number>();
  readonly sockets = new Set<Socket>();
  /** A status to refuse every request with, or "silence". */
  answer: number | "silence" | undefined;
  host = "";

  private readonly server: Server;

  constructor(tls?: { key: string; cert: string }) {
    this.server = tls ? createTlsServer(tls) : createServer();
    this.server.on("connection", (socket) => {
      this.sockets.add(socket.on("close", () => this.sockets.delete(socket)));
    });
    this.server.on("connect", (request, socket) => {
      const port = this.admit(request, request.url ?? "");
      if (!port) return;
      socket.write("HTTP/1.1 200 Connected\r\n\r\n");
      pipeline(socket, connect(port, "127.0.0.1"), socket, () => undefined);
    });
    this.server.on("request", (request, response) => {
      const url = new URL(request.url ?? "");
      const port = this.admit(request, `${url.hostname}:${url.port || 80}`);
      if (!port) return;
      const headers = { ...request.headers };
      delete headers["proxy-authorization"];
      const options = { host: "127.0.0.1", port, method: request.method, path: url.pathname + url.search, headers };
      const onward = httpRequest({ ...options, agent: false }, (answer) => {
        response.writeHead(answer.statusCode ?? 502, answer.headers).flushHeaders();
        pipeline(answer, response, () => undefined);
      });
      request.pipe(onward.on("error", () => response.destroy()));
    });
  }

  /** Returns the port to connect to, or deals with the request itself. A refusal repeats the credentials. */
  private admit({ method, url, headers, socket }: IncomingMessage, target: string): number | undefined {
    const credentials = Buffer.from(headers["proxy-authorization"]?.slice("Basic ".length) ?? "", "base64").toString();
    this.asked.push(`${method} ${url}`);
    this.credentials.push(credentials);
    const port = this.routes.get(target);
    if (port && !this.answer) return port;
    socket.on("error", () => undefined).on("end", () => socket.destroy());
    if (this.answer === "silence") socket.resume();
    else socket.end(`HTTP/1.1 ${this.answer ?? 502} No\r\nconnection: close\r\n\r\nNot for ${credentials}`);
    return undefined;
  }

  async start(): Promise<void> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.host = `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  reset(): void {
    this.asked.length = 0;
    this.credentials.length = 0;
    this.answer = undefined;
    this.routes.clear();
    for (const socket of this.sockets) socket.destroy();
  }

  stop(): void {
    this.reset();
    this.server.close();
  }
}
