import { createHmac } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, isNull, lt, or } from "drizzle-orm";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { repeat } from "@/lib/base/process/repeat";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { deriveKey, seal, unseal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps } from "@/lib/platform/storage/in-steps";

const KEEP_MS = 24 * 3_600_000;
const LEASE_MS = 6000;
const POLL_MS = 100;

/** An HTTP response, stored to be replayed for a repeated request. */
export interface StoredResponse {
  status: number;
  headers: Record<string, string>;
  body: string;
}

/** The lock on an idempotency key. Other requests with the key wait until `keep`, `release` or `forget` is called. */
export interface Claim {
  /** The id to give the run or task. It is the same for every request with this key, so the work is created once. */
  workId: string;
  /** Set by a route that finds that the work with `workId` already exists. */
  repeated?: boolean;
  /** Stores the response, to be replayed for later requests with this key and fingerprint. */
  keep(answer: StoredResponse, fingerprint: string): Promise<void>;
  /** Unlocks the key without storing a response. The next request with the same body gets the same `workId`. */
  release(): Promise<void>;
  /** Deletes the key, so that any request may use it. Call this if no work was done. */
  forget(): Promise<void>;
}

export const fingerprinter = (): ReturnType<typeof createHmac> => createHmac("sha256", deriveKey("idempotency"));

export function otherRequest(): ParlorError {
  return new ParlorError(
    "CONFLICT",
    "This Idempotency-Key was used for another request in the last 24 hours. Send a new key with each new request.",
    { cause: "idempotency-key" },
  );
}

/**
 * Claims a key, or returns the response that is stored for it. Waits while another request holds the key. An upload has
 * no fingerprint until it has been read, so its caller must compare the returned one itself.
 */
export async function claimKey(
  actor: Owner,
  key: string,
  fingerprint: string | undefined,
  signal: AbortSignal,
): Promise<Claim | { answer: StoredResponse; fingerprint: string | null }> {
  const {
    query,
    tables: { idempotencyKeys: keys },
  } = database();
  const keyHash = fingerprinter()
    .update(`${actor.via?.scopes ? actor.via.keyId : ""} ${key}`)
    .digest("base64url");
  const purpose = `answer to ${key}`;
  const thisKey = and(ownedBy(actor, keys), eq(keys.keyHash, keyHash));
  const lease = (): { leaseUntil: Date } => ({ leaseUntil: new Date(Date.now() + LEASE_MS) });

  function hold(workId: string): Claim {
    const ours = and(thisKey, eq(keys.workId, workId));
    const renewer = repeat("holding an idempotency key", LEASE_MS / 3, () =>
      query.update(keys).set(lease()).where(ours),
    );
    const end = async (last: () => Promise<unknown>): Promise<void> => void (await renewer.stop().then(last));
    const settle = (fields: object): Promise<void> =>
      end(() =>
        query
          .update(keys)
          .set({ ...fields, leaseUntil: null })
          .where(ours),
      );
    return {
      workId,
      keep: (answer, fingerprint) => settle({ fingerprint, answer: seal(JSON.stringify(answer), keyHash, purpose) }),
      release: () => settle({}),
      forget: () => end(() => query.delete(keys).where(ours)),
    };
  }

  for (;;) {
    const [row] = await query.select().from(keys).where(thisKey);
    if (!row) {
      const fresh = { ...ownerOf(actor), keyHash, workId: createId(), createdAt: new Date(), fingerprint, ...lease() };
      const inserted = await query.insert(keys).values(fresh).onConflictDoNothing().returning();
      if (inserted.length > 0) return hold(fresh.workId);
    } else if (row.createdAt.getTime() < Date.now() - KEEP_MS)
      await query.delete(keys).where(and(thisKey, eq(keys.workId, row.workId)));
    else if (fingerprint && row.fingerprint !== fingerprint) throw otherRequest();
    else if (row.answer)
      return {
        answer: JSON.parse(unseal(row.answer, keyHash, purpose)) as StoredResponse,
        fingerprint: row.fingerprint,
      };
    else if (row.fingerprint && !fingerprint) throw otherRequest();
    else if (row.leaseUntil && row.leaseUntil > new Date()) await sleep(POLL_MS, undefined, { signal });
    else {
      const free = and(isNull(keys.answer), or(isNull(keys.leaseUntil), lt(keys.leaseUntil, new Date())));
      const [taken] = await query.update(keys).set(lease()).where(and(thisKey, free)).returning();
      if (taken?.fingerprint === row.fingerprint) return hold(taken.workId);
    }
  }
}

export async function purgeIdempotencyKeys(): Promise<void> {
  const { tables } = database();
  await deleteInSteps(tables.idempotencyKeys, lt(tables.idempotencyKeys.createdAt, new Date(Date.now() - KEEP_MS)));
}
