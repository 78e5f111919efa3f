import { randomUUID } from "node:crypto";
import { requireBearerAuth } from "@modelcontextprotocol/sdk/server/auth/middleware/bearerAuth.js";
import { McpServer, ResourceTemplate } from "@modelcontextprotocol/sdk/server/mcp.js";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import express from "express";
import { z } from "zod";
import { listen, serveAuthorization } from "./authorization-server.ts";

const text = (words) => ({ type: "text", text: words });
const accountOf = ({ authInfo }) => authInfo?.extra.account;

function notes(calls: string[]): McpServer {
  const server = new McpServer({ name: "notes", version: "1.0.0" });
  for (const name of ["whoami", "erase"])
    server.registerTool(name, {}, (extra) => {
      calls.push(`${name} by ${accountOf(extra)}`);
      return { content: [text(accountOf(extra))] };
    });
  const argsSchema = { topic: z.string().describe("What to look for"), tone: z.string().optional() };
  server.registerPrompt("digest", { title: "Weekly digest", argsSchema }, ({ topic }, extra) => ({
    messages: [{ role: "user", content: text(`Sum up ${accountOf(extra)}'s notes on ${topic}.`) }],
  }));
  server.registerPrompt("standup", { description: "Asks what is next" }, () => ({
    messages: [{ role: "user", content: text("What is next?") }],
  }));
  server.registerResource("Diary", "notes://diary", { description: "This week" }, ({ href }, extra) => ({
    contents: [{ uri: href, text: `The diary of ${accountOf(extra)}.` }],
  }));
  const byNumber = new ResourceTemplate("notes://number/{number}", { list: undefined });
  server.registerResource("Note by number", byNumber, {}, ({ href }, { number }) => ({
    contents: [{ uri: href, blob: Buffer.from(`Note ${number}`).toString("base64") }],
  }));
  return server;
}

/**
 * An MCP server that wants OAuth, with its authorisation server on another port. Its tool `erase` needs a second scope.
 * With `listsOpenly`, only a call needs a token.
 */
export async function serveNotes({ registers = true, listsOpenly = false } = {}) {
  const served = await listen();
  const { app, url } = served;
  const authorization = await serveAuthorization(`${url}/`, { registers });
  const sessions = new Map();
  const calls: string[] = [];
  /** The accounts whose tokens came with each session. */
  const accounts = new Map<string, Set<string>>();
  const resourceMetadataUrl = `${url}/.well-known/oauth-protected-resource`;

  app.get("/.well-known/oauth-protected-resource", (_request, response) =>
    response.json({
      resource: `${url}/`,
      authorization_servers: [`${authorization.url}/`],
      scopes_supported: ["read"],
    }),
  );
  app.use(express.json(), (request, response, next) => {
    const { method, params } = request.body ?? {};
    if (listsOpenly && method !== "tools/call" && !request.headers.authorization) return next();
    const requiredScopes = [params?.name === "erase" ? "write" : "read"];
    requireBearerAuth({ verifier: authorization.provider, requiredScopes, resourceMetadataUrl })(
      request,
      response,
      next,
    );
  });
  app.all("/mcp", async (request, response) => {
    const id = request.headers["mcp-session-id"];
    if (id && !sessions.has(id)) return response.sendStatus(404);
    if (id) accounts.set(id, (accounts.get(id) ?? new Set()).add(request.auth?.extra.account));
    let transport = sessions.get(id);
    if (!transport) {
      const onsessioninitialized = (given) => void sessions.set(given, transport);
      transport = new StreamableHTTPServerTransport({ sessionIdGenerator: randomUUID, onsessioninitialized });
      await notes(calls).connect(transport);
    }
    await transport.handleRequest(request, response, request.body);
  });
  app.get("/sse", async (_request, response) => {
    const transport = new SSEServerTransport("/messages", response);
    sessions.set(transport.sessionId, transport);
    await notes(calls).connect(transport);
  });
  app.post("/messages", (request, response) =>
    sessions.get(request.query.sessionId).handlePostMessage(request, response, request.body),
  );

  return {
    ...served,
    authorization,
    sessions,
    accounts,
    calls,
    /** Ends every access token, and with `forGood` every refresh token too. */
    expire({ forGood = false } = {}) {
      authorization.provider.tokens.clear();
      if (forGood) authorization.provider.refreshTokens.clear();
    },
    stop() {
      served.stop();
      authorization.stop();
    },
  };
}
