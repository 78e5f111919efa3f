import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { hasPassword } from "@/lib/access/accounts/passwords";
import { setupCode } from "@/lib/access/accounts/setup";
import { findOwner, signInPath } from "@/lib/access/accounts/users";
import { address, isLoopback, type Settings } from "@/lib/base/config/settings";
import { openInstallation } from "@/lib/entry/boot/open-installation";
import { startServices } from "@/lib/entry/boot/start-services";
import { print } from "@/lib/entry/cli/command";
import { requestIdOf } from "./prepare-exchange";

const LAST_EVENTS_MS = 200;

/** All of a serving Parlor but its port and Next: the database, runs, jobs and WebSockets. */
export interface Backend {
  acceptSocket(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void>;
  /** Prints the address, and the way to sign in where nobody has a password yet. */
  greet(): Promise<void>;
  /** Lets replies finish for up to `graceMs`, saves the rest, and closes the database. */
  stop(graceMs: number): Promise<void>;
}

export async function startBackend(settings: Settings): Promise<Backend> {
  const closeInstallation = await openInstallation(settings);
  const services = await startServices();
  return {
    async acceptSocket(request, stream, head) {
      const { acceptSocket } = await import("@/lib/entry/api/socket");
      await acceptSocket(request, stream, head, requestIdOf(request.headers));
    },
    greet: () => greet(settings),
    async stop(graceMs) {
      await services.stop(graceMs);
      await sleep(LAST_EVENTS_MS);
      await closeInstallation();
    },
  };
}

async function greet(settings: Settings): Promise<void> {
  const owner = await findOwner();
  const lines = [`Parlor is running at ${address(settings)}`];
  const isPrivate = isLoopback(settings.host) && !settings.publicUrl;
  if (!owner) lines.push(`${isPrivate ? "Set-up code, should the page ask for it" : "Set-up code"}: ${setupCode()}`);
  else if (!(await hasPassword(owner)))
    lines.push(`Sign in (once, within an hour): ${address(settings)}${await signInPath(owner)}`);
  print(lines.join("\n"));
}
