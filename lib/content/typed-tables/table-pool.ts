import { settings } from "@/lib/base/config/settings";
import type { QueryResult } from "@/lib/base/domain/file";
import { slot } from "@/lib/base/process/slot";
import { type Sandbox, sandboxSlot } from "@/lib/platform/sandbox";
import type { LoadedFile, LoadRequest, TableRequest } from "./table-job";

/** A file whose tables are wanted. */
export interface TableSource extends LoadRequest {
  fileId: string;
  pieces(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

interface Caller {
  userId: string;
  signal?: AbortSignal;
}

/** Keeps the tables that were used last in the memory of a few sandboxes, and loads any others when they are asked for. */
interface TablePool {
  load(source: TableSource, caller: Caller): Promise<LoadedFile>;
  query(sources: TableSource[], sql: string, caller: Caller): Promise<QueryResult>;
  /** Ends the sandboxes that hold a file. */
  forget(fileId: string): void;
}

interface Holder {
  sandbox: Sandbox<TableRequest>;
  /** What it holds, by `keyOf`. */
  files: Map<string, LoadedFile>;
  idleTimer?: NodeJS.Timeout;
}

const QUERY_MS = 10_000;
const IDLE_MS = 5 * 60_000;
const MAX_IDLE = 3;

export const tablePoolSlot = slot<TablePool>("pool of tables");

const keyOf = ({ fileId, stem, encoding = "utf-8" }: TableSource): string => `${fileId} ${encoding} ${stem}`;

/** A temporary file would not be encrypted, and on Windows the sandbox cannot count its size. */
const maySpill = (): boolean => !settings().encryptionKey && process.platform !== "win32";

async function loadInto({ sandbox, files }: Holder, source: TableSource, signal?: AbortSignal): Promise<void> {
  const { format, stem, size, encoding } = source;
  async function feed(): Promise<void> {
    for await (const piece of source.pieces()) await sandbox.feed(piece);
  }
  const loading = sandbox.ask<LoadedFile>({ format, stem, size, encoding }, settings().readTimeoutMs, signal);
  const [loaded] = await Promise.all([loading, feed()]);
  files.set(keyOf(source), loaded);
}

export function createTablePool(): TablePool {
  /** The least recently used comes first. */
  const idle = new Set<Holder>();

  function drop(holder: Holder): void {
    clearTimeout(holder.idleTimer);
    idle.delete(holder);
    holder.sandbox.end();
  }

  /** The newest of the sandboxes that hold most of these files, and no other. */
  function take(sources: TableSource[]): Holder {
    const wanted = new Set(sources.map(keyOf));
    const best = [...idle]
      .filter(({ sandbox, files }) => !sandbox.hasEnded() && files.keys().every((key) => wanted.has(key)))
      .sort((first, second) => first.files.size - second.files.size)
      .at(-1);
    if (!best) return { sandbox: sandboxSlot.get().start("tables", settings().readMegabytes), files: new Map() };
    clearTimeout(best.idleTimer);
    idle.delete(best);
    return best;
  }

  function putBack(holder: Holder): void {
    if (holder.sandbox.hasEnded() || holder.files.values().every(({ tables }) => tables.length === 0))
      return drop(holder);
    holder.idleTimer = setTimeout(drop, IDLE_MS, holder).unref();
    idle.add(holder);
    for (const oldest of [...idle].slice(0, -MAX_IDLE)) drop(oldest);
  }

  function withFiles<Value>(
    sources: TableSource[],
    { userId, signal }: Caller,
    work: (holder: Holder) => Promise<Value>,
  ): Promise<Value> {
    const inTurn = sandboxSlot.get().turnsOf("tables", userId);
    return inTurn(async () => {
      signal?.throwIfAborted();
      const holder = take(sources);
      try {
        for (const source of sources) if (!holder.files.has(keyOf(source))) await loadInto(holder, source, signal);
      } catch (error) {
        drop(holder);
        throw error;
      }
      return work(holder).finally(() => putBack(holder));
    });
  }

  return {
    load: (source, caller) => withFiles([source], caller, async ({ files }) => files.get(keyOf(source)) as LoadedFile),
    query: (sources, sql, caller) =>
      withFiles(sources, caller, ({ sandbox }) => sandbox.ask({ sql, maySpill: maySpill() }, QUERY_MS, caller.signal)),
    forget(fileId) {
      for (const holder of idle) if (holder.files.keys().some((key) => key.startsWith(`${fileId} `))) drop(holder);
    },
  };
}
