import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { PGlite } from "@electric-sql/pglite";
import { vector } from "@electric-sql/pglite-pgvector";

/** A client's messages, gathered up to each one that it waits for an answer to. */
async function* turnsOf(socket: Socket): AsyncGenerator<Buffer[]> {
  const turn: Buffer[] = [];
  let held: Buffer = Buffer.alloc(0);
  let begun: boolean = false;
  for await (const chunk of socket) {
    held = Buffer.concat([held, chunk]);
    // Every message but the first begins with a letter, and then has its length.
    for (let at = Number(begun); held.length >= at + 4 && held.length >= at + held.readInt32BE(at); at = 1) {
      const type = begun ? String.fromCharCode(held[0]) : "S";
      const end = at + held.readInt32BE(at);
      if (type === "X") return;
      turn.push(held.subarray(0, end));
      held = held.subarray(end);
      begun = true;
      if (type === "S" || type === "Q") yield turn.splice(0);
    }
  }
}

let emptyData: Blob | undefined;

/** Making a data folder takes several times as long as loading one, so the first is copied. */
async function createEmpty(withVectors: boolean): Promise<PGlite> {
  const db = await PGlite.create({ extensions: withVectors ? { vector } : {}, loadDataDir: emptyData });
  emptyData ??= await db.dumpDataDir("none");
  return db;
}

/**
 * A PostgreSQL that can have pgvector, which Debian's lacks, served on loopback. PGlite has one session, which a client
 * holds here for a whole statement or transaction: pglite-socket lets another's statement in between its parts.
 */
export async function startPglite({ withVectors = true } = {}): Promise<{ url: string; stop(): Promise<void> }> {
  const db = await createEmpty(withVectors);
  const sessions = new Set<Promise<void>>();
  let lastHolder: Promise<void> = Promise.resolve();

  async function serve(socket: Socket): Promise<void> {
    let release: (() => void) | undefined;
    try {
      for await (const turn of turnsOf(socket)) {
        if (!release) {
          const earlier = lastHolder;
          lastHolder = new Promise((resolve) => (release = resolve));
          await earlier;
        }
        const answers: Buffer[] = [];
        for (const message of turn) answers.push(Buffer.from(await db.execProtocolRaw(message)));
        const answer = Buffer.concat(answers);
        socket.write(answer);
        // An answer's last byte says whether the session is idle or in a transaction.
        if (answer.toString("latin1", answer.length - 1) === "I") release = void release?.();
      }
    } catch {
      // Tests kill their clients.
    } finally {
      if (release) await db.exec("rollback").finally(release);
      socket.destroy();
    }
  }

  const server = createServer({ noDelay: true }, (socket) => sessions.add(serve(socket.on("error", () => undefined))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `postgres://postgres@127.0.0.1:${(server.address() as AddressInfo).port}/postgres`,
    async stop() {
      server.close();
      await Promise.all(sessions);
      await db.close();
    },
  };
}
