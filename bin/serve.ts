import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server } from "node:http";
import modules from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { hasPassword } from "@/lib/access/accounts/passwords";
import { setupCode } from "@/lib/access/accounts/setup";
import { findOwner, signInPath } from "@/lib/access/accounts/users";
import { address, isLoopback, type Settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { limitHeapGrowth } from "@/lib/base/process/frugal-heap";
import { log, loggable } from "@/lib/base/process/log";
import { openInstallation } from "@/lib/entry/boot/open-installation";
import { startServices } from "@/lib/entry/boot/start-services";
import { print, report } from "@/lib/entry/cli/command";
import { loadNext } from "./load-next";
import { prepareExchange, requestIdOf } from "./prepare-exchange";

const GRACE_MS = 20_000;
const EXIT_LIMIT_MS = 26_000;
const UPLOAD_MS = 3 * 3_600_000;
const LAST_EVENTS_MS = 200;
const SETTLED_MS = 5000;
// Longer than a proxy keeps an idle connection, so that it never sends a request into one that is closing.
const KEEP_ALIVE_MS = 75_000;

const isSocket = ({ url = "", headers }: IncomingMessage): boolean =>
  /^\/api\/v1\/ws(\?|$)/.test(url) && headers.upgrade?.toLowerCase() === "websocket";

/** Serves until a signal asks it to stop. */
export async function serve(settings: Settings): Promise<void> {
  limitHeapGrowth();
  // A log that nobody reads any more must not stop the server, nor be reported to that same log for ever.
  for (const output of [process.stdout, process.stderr]) output.on("error", () => undefined);
  const ready = Promise.withResolvers<RequestListener>();
  // Java's client offers an upgrade to HTTP/2 with every request, which must be answered as if it had not.
  const options = { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: UPLOAD_MS, shouldUpgradeCallback: isSocket };
  const server = createServer(options, (request, response) => {
    prepareExchange(settings, request, response);
    void ready.promise.then((handle) => handle(request, response));
  });
  server.on("upgrade", (request, stream, head) => {
    stream.on("error", () => stream.destroy());
    if (!isSocket(request)) return void stream.end("HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n");
    void ready.promise.then(async () =>
      (await import("@/lib/entry/api/socket")).acceptSocket(request, stream, head, requestIdOf(request.headers)),
    );
  });
  // The port comes first: a second start by mistake must not touch the runs of the first.
  await listen(server, settings);
  const stopAsked = awaitSignal();
  const closeInstallation = await openInstallation(settings);
  const services = await startServices();
  ready.resolve(await loadNext(settings));
  process.on("unhandledRejection", (error) => log().error({ error: loggable(error) }, "unhandled rejection"));
  await greet(settings);
  // Node would write compiled code only at a clean exit. Before 22.10 it cannot be asked to.
  setTimeout(() => modules.flushCompileCache?.(), SETTLED_MS).unref();

  await stopAsked;
  server.close();
  const stopped = services
    .stop(GRACE_MS)
    .then(() => sleep(LAST_EVENTS_MS))
    .then(closeInstallation);
  await Promise.race([stopped, sleep(EXIT_LIMIT_MS)]);
}

async function listen(server: Server, { host, port }: Settings): Promise<void> {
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
}

/** A terminal sends Ctrl+C to npm too, which passes it on, so only a later signal counts as a second one. */
function awaitSignal(): Promise<void> {
  return new Promise((resolve) => {
    let firstAt: number | undefined;
    function onSignal(signal: NodeJS.Signals): void {
      if (firstAt !== undefined && signal === "SIGINT" && Date.now() - firstAt > 1000) process.exit(130);
      if (firstAt === undefined)
        report(`Stopping. Replies under way have ${GRACE_MS / 1000} s to finish; Ctrl+C stops at once.`);
      firstAt ??= Date.now();
      resolve();
    }
    process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  });
}

async function greet(settings: Settings): Promise<void> {
  const owner = await findOwner();
  const lines = [`Parlor is running at ${address(settings)}`];
  if (!owner)
    lines.push(
      `${isLoopback(settings.host) && !settings.publicUrl ? "Set-up code, should the page ask for it" : "Set-up code"}: ${setupCode()}`,
    );
  else if (!(await hasPassword(owner)))
    lines.push(`Sign in (once, within an hour): ${address(settings)}${await signInPath(owner)}`);
  print(lines.join("\n"));
}
