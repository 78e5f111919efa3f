// "npm run dev". Next reloads the page and its own copy of lib/. The backend's copy is restarted here, in the same
// process, because the two meet in slots on globalThis.
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import next from "next";
import type { Settings } from "@/lib/base/config/settings";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { type Command, report } from "@/lib/entry/cli/command";
import { runCli } from "@/lib/entry/cli/run-cli";
import { awaitSignal } from "../await-signal";
import type { Backend } from "../backend";
import { isApiSocket, listen } from "../listen";
import { prepareExchange } from "../prepare-exchange";
import { serveBuiltFiles } from "./serve-built-files";
import { type LoadBackend, watchBackend } from "./watch-backend";

const GRACE_MS = 1000;
// React evaluates code to show the server's stack traces in the browser.
const DEV_SCRIPTS = ["'unsafe-eval'"];

const isNextSocket = ({ url = "" }: IncomingMessage): boolean => url.startsWith("/_next/");

async function develop(settings: Settings): Promise<void> {
  // Next takes over the upgrades of the server that it is given, so it gets one that never listens.
  const nextSockets = createServer();
  const app = next({ dev: true, hostname: settings.host, port: settings.port, httpServer: nextSockets });
  const prepared = Promise.withResolvers<void>();
  /** Requests wait for this. It is undefined while the backend cannot start. */
  let current: Promise<Backend | undefined> = prepared.promise.then(() => undefined);
  const streams = new Set<ServerResponse | Duplex>();
  let hasGreeted = false;

  function track(stream: ServerResponse | Duplex): void {
    streams.add(stream);
    stream.once("close", () => streams.delete(stream));
  }

  async function onRequest(request: IncomingMessage, response: ServerResponse): Promise<void> {
    prepareExchange(settings, request, response, DEV_SCRIPTS);
    if (await serveBuiltFiles(request, response)) return;
    if (!(await current)) return void response.writeHead(503).end("Parlor could not start. The terminal says why.");
    if (request.headers.accept === "text/event-stream") track(response);
    await app.getRequestHandler()(request, response);
  }

  async function restart(old: Backend | undefined, load: LoadBackend): Promise<Backend | undefined> {
    try {
      await old?.stop(GRACE_MS);
      // These listen to the old backend. The page connects again, as after any restart.
      for (const stream of streams) stream.destroy();
      const backend = await (await load()).startBackend(settings);
      if (hasGreeted) report("The server has been reloaded.");
      else await backend.greet();
      hasGreeted = true;
      return backend;
    } catch (error) {
      console.error(isParlorError(error) ? error.message : error);
      return undefined;
    }
  }

  const server = await listen(settings, {
    takesUpgrade: (request) => isApiSocket(request) || isNextSocket(request),
    onRequest: (request, response) => void onRequest(request, response),
    onUpgrade(request, stream, head) {
      if (isNextSocket(request)) return void nextSockets.emit("upgrade", request, stream, head);
      track(stream);
      void current.then((backend) => (backend ? backend.acceptSocket(request, stream, head) : void stream.destroy()));
    },
  });
  const stopAsked = awaitSignal(GRACE_MS);
  const stopWatching = await watchBackend((load) => (current = current.then((old) => restart(old, load))));
  await app.prepare();
  prepared.resolve();

  await stopAsked;
  server.close();
  await (await current)?.stop(GRACE_MS);
  await stopWatching();
  await app.close();
}

const command: Command = {
  name: "",
  summary: "Serve from the source, with hot reload",
  run: ({ settings }) => develop(settings),
};
process.exit(await runCli([command], process.argv.slice(2)));
