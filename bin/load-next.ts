import { readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type next from "next";
import type { Settings } from "@/lib/base/config/settings";

/** Loads Next's standalone build. Its own server.js would bind every interface and wait for streams on SIGTERM. */
export async function loadNext({ port }: Settings): Promise<RequestListener> {
  const dir = fileURLToPath(new URL("../web", import.meta.url));
  const { config } = JSON.parse(readFileSync(join(dir, ".next/required-server-files.json"), "utf8")) as {
    config: { experimental: object };
  };
  // A page's code is loaded when somebody first asks for it. Set for the build, this is printed like an error.
  Object.assign(config.experimental, { preloadEntriesOnStart: false });
  Object.assign(process.env, {
    __NEXT_PRIVATE_STANDALONE_CONFIG: JSON.stringify(config),
    NEXT_TELEMETRY_DISABLED: "1",
  });
  const createApp = createRequire(join(dir, "package.json"))("next") as typeof next;
  // Next takes over the upgrades of the server that it is given, so it gets one that never listens.
  const app = createApp({ dev: false, dir, port, httpServer: createServer() });
  // Next reports how long its configuration took to load, which no option turns off.
  const { log } = console;
  console.log = () => undefined;
  await app.prepare().finally(() => (console.log = log));
  const handle = app.getRequestHandler();
  return (request, response) => void handle(request, response);
}
