import { PGlite } from "@electric-sql/pglite";
import { vector } from "@electric-sql/pglite-pgvector";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import { freePort } from "./programs.ts";

/** A PostgreSQL that can have pgvector, which Debian's lacks, served on loopback from this process. */
export async function startPglite({ withVectors = true } = {}): Promise<{ url: string; stop(): Promise<void> }> {
  const [db, port] = [await PGlite.create({ extensions: withVectors ? { vector } : {} }), await freePort()];
  const server = new PGLiteSocketServer({ db, port, host: "127.0.0.1", maxConnections: 50 });
  await server.start();
  return { url: `postgres://postgres@127.0.0.1:${port}/postgres`, stop: () => server.stop().then(() => db.close()) };
}
