import type { Owner } from "@/lib/platform/actor";
import type { ConversationToStore } from "./arrival";
import { prepareConversation, type PreparedConversation, storeConversations } from "./store-conversations";

/**
 * In the unit of `weightOf`. A commit and a new segment of the search index cost about the same for any batch, so small
 * ones make an import slow. On SQLite, every other writer waits for a batch, so large ones hold them up.
 */
const BATCH_WEIGHT = 800_000;
/** A heavier conversation is stored in slices, because preparing it at once would hold up other requests. */
export const MAX_BATCHED_WEIGHT = 200_000;

/** Gathers short conversations into transactions. While the database writes one batch, the next is prepared. */
export class BatchWriter {
  private readonly batch = new Map<string, PreparedConversation>();
  private weight = 0;
  private writing: Promise<void> = Promise.resolve();

  /** `onStored` learns how many conversations of a batch were added or changed. The next batch waits for it. */
  constructor(
    private readonly actor: Owner,
    private readonly onStored: (changed: number, of: number) => Promise<void>,
  ) {}

  async add(arrival: ConversationToStore, weight: number): Promise<void> {
    if (this.batch.has(arrival.key) || this.weight + weight > BATCH_WEIGHT) await this.startWriting();
    this.batch.set(arrival.key, prepareConversation(this.actor, arrival));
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
    await this.writing;
    const batch = [...this.batch.values()];
    this.batch.clear();
    this.weight = 0;
    this.writing = this.write(batch);
    // A failure is thrown by the next call that waits for it.
    void this.settled();
  }

  private async write(batch: PreparedConversation[]): Promise<void> {
    await this.onStored(batch.length > 0 ? await storeConversations(this.actor, batch) : 0, batch.length);
  }
}
