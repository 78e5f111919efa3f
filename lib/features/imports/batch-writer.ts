import type { Owner } from "@/lib/platform/actor";
import type { ConversationToStore } from "./arrival";
import { prepareBatch, type PreparedBatch, storeConversations } from "./store-conversations";

/**
 * In the unit of `weightOf`. Each batch adds a commit to the import and a pack to every search, so small
 * ones are slow. On SQLite, every other writer waits for a batch, so large ones hold them up.
 */
export const BATCH_WEIGHT = 2_000_000;

/** Gathers short conversations into transactions. While one batch is written, the next is prepared and a third is gathered. */
export class BatchWriter {
  private readonly batch = new Map<string, ConversationToStore>();
  private weight = 0;
  private writing: Promise<void> = Promise.resolve();
  private beforeLast = this.writing;

  /** `onStored` learns how many conversations of a batch were added or changed. The next batch waits for it. Once `signal` aborts, no further batch is written. */
  constructor(
    private readonly actor: Owner,
    private readonly onStored: (changed: number, of: number) => Promise<void>,
    private readonly signal?: AbortSignal,
  ) {}

  async add(arrival: ConversationToStore, weight: number): Promise<void> {
    if (this.batch.has(arrival.key) || this.weight + weight > BATCH_WEIGHT) await this.startWriting();
    this.batch.set(arrival.key, arrival);
    this.weight += weight;
  }

  /** Resolves once all that was added is stored. */
  async flush(): Promise<void> {
    await this.startWriting();
    await this.writing;
  }

  /** Resolves once no batch is being written, whether or not it has failed. */
  async settled(): Promise<void> {
    await this.writing.catch(() => undefined);
  }

  private async startWriting(): Promise<void> {
    await this.beforeLast;
    const prepared = prepareBatch(this.actor, [...this.batch.values()]);
    this.batch.clear();
    this.weight = 0;
    this.beforeLast = this.writing;
    this.writing = this.write(prepared, this.beforeLast);
    // A failure is thrown by the next call that waits for it.
    void this.settled();
  }

  private async write(prepared: Promise<PreparedBatch>, earlier: Promise<void>): Promise<void> {
    await Promise.allSettled([prepared, earlier]);
    await earlier;
    const batch = await prepared;
    await this.onStored(await storeConversations(this.actor, batch, this.signal), batch.arrivals.length);
  }
}
