import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { createMcpHandler, McpServer, type Transport } from "@modelcontextprotocol/server";
import { WebSocketServer } from "ws";
import { z } from "zod";
import { Program } from "../harness/programs.ts";

/** The MCP project's own test server. */
export const EVERYTHING = fileURLToPath(
  new URL("../../node_modules/@modelcontextprotocol/server-everything/dist/index.js", import.meta.url),
);

export async function serveEverything(transport: "streamableHttp" | "sse", port: number): Promise<Program> {
  const env = { PORT: String(port) } as unknown as NodeJS.ProcessEnv;
  const program = new Program(process.execPath, [EVERYTHING, transport], { env });
  await program.printed(/port \d+/);
  return program;
}

function shouter(): McpServer {
  const server = new McpServer({ name: "shouter", version: "1.0.0" });
  server.registerTool("shout", { inputSchema: z.object({ text: z.string() }) }, ({ text }) => ({
    content: [{ type: "text", text: text.toUpperCase() }],
    isError: text === "fail",
  }));
  return server;
}

/** A server with the tool `shout`: over HTTP in the 2026-07-28 revision alone, and over a WebSocket. */
export async function serveShouter(): Promise<{ host: string; headers: IncomingHttpHeaders[]; stop(): void }> {
  const headers: IncomingHttpHeaders[] = [];
  const handler = createMcpHandler(shouter, { legacy: "reject" });
  const server = createServer(async (request, response) => {
    headers.push(request.headers);
    const answer = await handler.fetch(
      new Request(`http://${request.headers.host}${request.url}`, {
        method: request.method,
        headers: request.headers as Record<string, string>,
        body: request.method === "POST" ? new Uint8Array(await buffer(request)) : undefined,
      }),
    );
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).flushHeaders();
    Readable.from(answer.body ?? []).pipe(response);
  });
  const sockets = new WebSocketServer({ server }).on("connection", (socket, request) => {
    headers.push(request.headers);
    const transport: Transport = {
      start: async () => void socket.on("message", (data) => transport.onmessage?.(JSON.parse(String(data)))),
      send: async (message) => socket.send(JSON.stringify(message)),
      close: async () => socket.close(),
    };
    void shouter().connect(transport);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    host: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    headers,
    stop() {
      sockets.clients.forEach((socket) => socket.terminate());
      server.close().closeAllConnections();
    },
  };
}
