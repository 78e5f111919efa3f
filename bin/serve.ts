import type { RequestListener } from "node:http";
import { flushCompileCache } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "@/lib/base/config/settings";
import { log, loggable } from "@/lib/base/process/log";
import { awaitSignal } from "./await-signal";
import { type Backend, startBackend } from "./backend";
import { isApiSocket, listen } from "./listen";
import { loadNext } from "./load-next";
import { prepareExchange } from "./prepare-exchange";

const GRACE_MS = 20_000;
const EXIT_LIMIT_MS = 26_000;
const SETTLED_MS = 5000;

/** Serves until a signal asks it to stop. */
export async function serve(settings: Settings): Promise<void> {
  // A log that nobody reads any more must not stop the server, nor be reported to that same log for ever.
  for (const output of [process.stdout, process.stderr]) output.on("error", () => undefined);
  const ready = Promise.withResolvers<{ backend: Backend; handle: RequestListener }>();
  // The port comes first: a second start by mistake must not touch the runs of the first.
  const server = await listen(settings, {
    takesUpgrade: isApiSocket,
    onRequest(request, response) {
      prepareExchange(settings, request, response);
      void ready.promise.then(({ handle }) => handle(request, response));
    },
    onUpgrade: (...upgrade) => void ready.promise.then(({ backend }) => backend.acceptSocket(...upgrade)),
  });
  const stopAsked = awaitSignal(GRACE_MS);
  const backend = await startBackend(settings);
  ready.resolve({ backend, handle: await loadNext(settings) });
  process.on("unhandledRejection", (error) => log().error({ error: loggable(error) }, "unhandled rejection"));
  await backend.greet();
  // Node would write compiled code only at a clean exit.
  setTimeout(flushCompileCache, SETTLED_MS).unref();

  await stopAsked;
  server.close();
  await Promise.race([backend.stop(GRACE_MS), sleep(EXIT_LIMIT_MS)]);
}
