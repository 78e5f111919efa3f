import { and, eq, gt } from "drizzle-orm";
import { repeat } from "@/lib/base/process/repeat";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { bus } from "./bus";

const POLL_MS = 1000;
// Polls overlap, because `changedAt` is set before the commit, and possibly by another machine's clock.
const POLL_OVERLAP_MS = 10_000;

const channel = ({ userId }: Owner): string => `changes:${userId}`;

/** Tells the owner's open pages to reload a conversation, or everything if the id is null. Call it after the commit. */
export function announceChange(owner: Owner, conversationId: string | null): void {
  bus().publish(channel(owner), conversationId);
}

/** Calls `listener` with the id of each conversation of the owner that changes, on any instance. */
export function watchChanges(owner: Owner, listener: (conversationId: string | null) => void): () => void {
  const unsubscribe = bus().subscribe(channel(owner), listener);
  const {
    engine,
    query,
    tables: { conversations },
  } = database();
  if (engine === "sqlite") return unsubscribe;

  let since = Date.now();
  let seen = new Map<string, number>();
  let linked = bus().link() === "ok";
  const poller = repeat("watching for changes", POLL_MS, async () => {
    const now = Date.now();
    const linkedNow = bus().link() === "ok";
    // Poll only while the bus does not reach other instances, and once more afterwards to cover the end of an outage.
    if (!linked || !linkedNow) {
      const rows = await query
        .select({ id: conversations.id, changedAt: conversations.changedAt })
        .from(conversations)
        .where(
          and(eq(conversations.userId, owner.userId), gt(conversations.changedAt, new Date(since - POLL_OVERLAP_MS))),
        )
        .limit(500);
      for (const { id, changedAt } of rows) if (seen.get(id) !== changedAt.getTime()) listener(id);
      seen = new Map(rows.map(({ id, changedAt }) => [id, changedAt.getTime()]));
    }
    since = now;
    linked = linkedNow;
  });
  return () => {
    unsubscribe();
    void poller.stop();
  };
}
