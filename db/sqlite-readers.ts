import { SqliteConnection } from "./sqlite-connection";
import type { Order } from "./sqlite-thread";

const MAX_READERS = 4;
/** A further reader starts when all have been at one query each for this long. */
const SLOW_MS = 25;
const IDLE_MS = 30_000;

interface Reader {
  connection: SqliteConnection;
  hasVectors: boolean;
  /** When it began its query. Undefined while it is idle. */
  busySince?: number;
  idleTimer?: NodeJS.Timeout;
}

/** The connections that read. There is one, and more while slow queries would make quick ones wait. */
export class SqliteReaders {
  private readonly readers = new Set<Reader>();
  private readonly queue: ((reader: Reader) => void)[] = [];
  private growthTimer: NodeJS.Timeout | undefined;
  private wantsVectors = false;
  private isClosed = false;

  constructor(private readonly file: string) {
    this.add();
  }

  async read(order: Order): Promise<unknown[]> {
    if (this.isClosed) throw Object.assign(new Error("The database is closed."), { code: "SQLITE_CANTOPEN" });
    const reader = await this.take();
    try {
      if (this.wantsVectors && !reader.hasVectors) await reader.connection.send("load-vectors");
      reader.hasVectors = this.wantsVectors;
      return await reader.connection.send(order);
    } finally {
      this.release(reader);
    }
  }

  /** Loads the extension that compares vectors, into every reader from now on. Rejects if there is none. */
  async loadVectors(): Promise<void> {
    await this.read("load-vectors");
    this.wantsVectors = true;
  }

  /** Lets the queries that have been asked for finish. */
  async close(): Promise<void> {
    this.isClosed = true;
    while (this.readers.size > 0) await this.remove(await this.take());
    clearTimeout(this.growthTimer);
  }

  private add(): Reader {
    const reader = { connection: new SqliteConnection(this.file, { readonly: true }), hasVectors: false };
    this.readers.add(reader);
    return reader;
  }

  private remove(reader: Reader): Promise<void> {
    clearTimeout(reader.idleTimer);
    this.readers.delete(reader);
    return reader.connection.close();
  }

  private take(): Reader | Promise<Reader> {
    for (const reader of this.readers) {
      if (reader.busySince !== undefined) continue;
      clearTimeout(reader.idleTimer);
      reader.busySince = performance.now();
      return reader;
    }
    this.growthTimer ??= setTimeout(() => this.grow(), SLOW_MS);
    return new Promise((resolve) => this.queue.push(resolve));
  }

  private grow(): void {
    this.growthTimer = undefined;
    if (this.queue.length === 0 || this.isClosed) return;
    const isSlow = ({ busySince = Infinity, connection }: Reader): boolean =>
      performance.now() - busySince >= SLOW_MS && connection.isAtWork;
    if (this.readers.size < MAX_READERS && [...this.readers].every(isSlow)) this.release(this.add());
    this.growthTimer = setTimeout(() => this.grow(), SLOW_MS);
  }

  private release(used: Reader): void {
    if (!used.connection.isOpen) this.readers.delete(used);
    const reader = used.connection.isOpen ? used : this.add();
    const next = this.queue.shift();
    reader.busySince = next && performance.now();
    if (next) return next(reader);
    const [first] = this.readers;
    if (reader !== first)
      reader.idleTimer = setTimeout(() => this.remove(reader).catch(() => undefined), IDLE_MS).unref();
  }
}
