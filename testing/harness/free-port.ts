import { once } from "node:events";
import { createServer, type Server } from "node:net";

// Below the ports that systems give out by themselves, which could go to anyone before a slow server has taken its own.
const FIRST = 20_000;
const LAST = 32_000;
const BLOCK = 20;

function take(port: number): Promise<Server | undefined> {
  const server = createServer().listen(port, "127.0.0.1");
  return once(server, "listening").then(
    () => server,
    () => undefined,
  );
}

/** A block of ports is this process's for as long as it listens on the first. */
async function* ownPorts(): AsyncGenerator<number, never> {
  for (let first = FIRST; first < LAST; first += BLOCK) {
    if (!(await take(first))?.unref()) continue;
    for (let port = first + 1; port < first + BLOCK; port++) {
      const probe = await take(port);
      if (probe) yield await once(probe.close(), "close").then(() => port);
    }
  }
  throw new Error(`No port from ${FIRST} to ${LAST} is free.`);
}

const ports = ownPorts();

/** A port that nothing listens on, and that no other test is given meanwhile. */
export const freePort = async (): Promise<number> => (await ports.next()).value;
