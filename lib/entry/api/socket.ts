import { once } from "node:events";
import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { z } from "zod";
import { requireActor } from "@/lib/access/accounts/credentials";
import { requireScope } from "@/lib/access/accounts/scopes";
import { accessChannel } from "@/lib/access/accounts/sessions";
import { createId } from "@/lib/base/create-id";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { ParlorError, statusOfCode, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { startGeneration } from "@/lib/chat/generate";
import type { Actor } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { openRun, stopRun } from "@/lib/runs/runs";
import { type FollowOptions, followRun, LAST_ID } from "./follow-run";
import { MAX_BODY_BYTES, parseJson } from "./json-body";
import { streamInput, wholeWords } from "./stream-input";

const PING_MS = 15_000;
const BUFFER_BYTES = 64 * 1024;
const MAX_FOLLOWED = 100;
const PROTOCOL = "parlor";
const KEY_PROTOCOL = /(?:^|,)\s*bearer\.([^,\s]+)/;

const ref = z.string().max(200).optional();
const runId = z.string().max(200);
const command = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("start"), ref, input: streamInput }),
  z.strictObject({ type: z.literal("resume"), ref, runId, lastEventId: z.string().max(40).optional(), wholeWords }),
  z.strictObject({ type: z.literal("stop"), ref, runId }),
]);

/** The fields of a command that an error event echoes, even if the command is invalid. */
type CommandIds = { ref?: unknown; runId?: unknown } | null | undefined;

const server = new WebSocketServer({
  noServer: true,
  clientTracking: false,
  maxPayload: MAX_BODY_BYTES,
  handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL,
});

function serveSocket(
  socket: WebSocket,
  stream: Duplex,
  authenticate: () => Promise<Actor>,
  userId: string,
  connectionId: string,
): void {
  const followed = new Map<string, ReturnType<typeof followRun>>();
  let sentAt = performance.now();
  let gotPong = true;
  let pendingCommands = 0;
  let commandQueue = Promise.resolve();
  const sendJson = (json: string | Buffer): void => {
    sentAt = performance.now();
    socket.send(json, { binary: false });
  };
  const send = (message: object): void => sendJson(JSON.stringify(message));

  async function follow(actor: Actor, runId: string, ref: string | undefined, following: FollowOptions): Promise<void> {
    const feed = await openRun(actor, runId);
    if (socket.readyState !== socket.OPEN || following.lastEventId === LAST_ID) return;
    const follower = followRun(feed, following, {
      isReady: () => socket.bufferedAmount < BUFFER_BYTES || !stream.writableNeedDrain,
      encode: ({ type, data, id }) => JSON.stringify({ type, ...data, runId, eventId: id, ref }),
      send: (events) => events.forEach(sendJson),
      abort: () => socket.close(1011),
      close() {
        follower.stop();
        if (followed.get(runId) === follower) followed.delete(runId);
      },
    });
    followed.get(runId)?.stop();
    followed.set(runId, follower);
  }

  async function handleCommand(text: string): Promise<void> {
    const requestId = `${connectionId}/${createId()}`;
    let unvalidated: CommandIds;
    try {
      unvalidated = parseJson(text) as CommandIds;
      const message = parseInput(command, unvalidated);
      const actor = await authenticate();
      if (message.type === "stop") return await stopRun(actor, message.runId);
      if (followed.size >= MAX_FOLLOWED)
        throw new ParlorError("CONCURRENT_LIMIT_EXCEEDED", `One connection follows at most ${MAX_FOLLOWED} runs.`);
      if (message.type === "resume") return await follow(actor, message.runId, message.ref, message);
      const { runId } = await startGeneration(actor, message.input, { requestId, canWait: true });
      await follow(actor, runId, message.ref, message.input);
    } catch (error) {
      send({
        type: "error",
        ...toFailure(publicError(error, requestId)),
        requestId,
        ref: unvalidated?.ref,
        runId: unvalidated?.runId,
      });
    }
  }

  // Commands run one at a time. The socket stays paused until their output has drained, so that a client which does not
  // read cannot pile up work.
  socket.on("message", (data: Buffer) => {
    if (pendingCommands === 0) socket.pause();
    pendingCommands++;
    commandQueue = commandQueue.then(async () => {
      await handleCommand(data.toString());
      if (stream.writableNeedDrain) await once(stream, "drain").catch(() => undefined);
      pendingCommands--;
      if (pendingCommands === 0) socket.resume();
    });
  });
  stream.on("drain", () => followed.forEach(({ resume }) => resume()));

  const reauthenticate = (): unknown =>
    authenticate().catch(({ code }: ParlorError) => {
      if (code === "INVALID_API_KEY") socket.close(1008, code);
    });
  const pinger = setInterval(() => {
    // A paused socket reads no pongs. That excuses a missing one, unless the client is not reading either.
    const isPausedByServer = pendingCommands > 0 && !stream.writableNeedDrain;
    if (!gotPong && !isPausedByServer) return socket.terminate();
    gotPong = false;
    socket.ping();
    if (performance.now() - sentAt >= PING_MS - 1000) send({ type: "ping", timestamp: new Date().toISOString() });
    reauthenticate();
  }, PING_MS);
  const stopListening = bus().subscribe(accessChannel(userId), reauthenticate);
  socket.on("pong", () => (gotPong = true));
  // ws closes the connection itself, with the code that says why.
  socket.on("error", () => undefined);
  socket.on("close", () => {
    clearInterval(pinger);
    stopListening();
    followed.forEach(({ stop }) => stop());
  });
}

/**
 * Answers the handshake at /api/v1/ws. Browsers cannot set headers on a WebSocket, so the API key may also be sent as
 * the subprotocol `bearer.KEY`.
 */
export async function acceptSocket(
  request: IncomingMessage,
  stream: Duplex,
  head: Buffer,
  requestId: string,
): Promise<void> {
  const headers = new Headers(request.headers as Record<string, string>);
  const offeredKey = KEY_PROTOCOL.exec(headers.get("sec-websocket-protocol") ?? "")?.[1];
  if (offeredKey) headers.set("authorization", `Bearer ${offeredKey}`);
  async function authenticate(): Promise<Actor> {
    // Passing "POST" turns on the Origin check, which refuses a cookie sent from another site.
    const actor = await requireActor(headers, "POST");
    requireScope(actor, "generate");
    return actor;
  }
  try {
    const { userId } = await authenticate();
    server.once("headers", (lines) => lines.push(`X-Request-Id: ${requestId}`));
    server.handleUpgrade(request, stream, head, (socket) =>
      serveSocket(socket, stream, authenticate, userId, requestId),
    );
    server.removeAllListeners("headers");
  } catch (thrown) {
    const error = publicError(thrown, requestId);
    const status = statusOfCode[error.code];
    const body = JSON.stringify({ ...toFailure(error), requestId, timestamp: new Date().toISOString() });
    const lines = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, "Connection: close", "Content-Type: application/json"];
    stream.end(
      [...lines, `X-Request-Id: ${requestId}`, `Content-Length: ${Buffer.byteLength(body)}`, "", body].join("\r\n"),
    );
  }
}
