import { setTimeout as sleep } from "node:timers/promises";
import type { Transaction } from "@/db/database";
import { recordUsage } from "@/lib/access/usage/ledger";
import { isDatabaseOutage, isOverload } from "@/lib/base/process/database-faults";
import type { Failure } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { isTextual } from "@/lib/base/message/parts";
import { log, loggable } from "@/lib/base/process/log";
import { database } from "@/lib/platform/storage/database";
import { LiveRun } from "./live-run";
import type { Ending, Finish } from "./run";
import { ABANDONED, saveEnding } from "./run-store";

const RETRY_MS = 500;
/** How often a save is tried whose failure is no outage. A deadlock passes, and most other errors never will. */
const MAX_TRIES = 3;
const MAX_TRIES_UNDER_OVERLOAD = 20;

export const UNSAVED: Failure = {
  code: "INTERNAL_ERROR",
  message:
    "A part of this reply could not be saved. Its text is kept as far as possible. The server's log has the cause.",
  details: { cause: "unsaved" },
};

/**
 * Runs a transaction until it commits, for as long as the database is unavailable and `isWanted` holds. Meanwhile the
 * reply stays in memory, and readable. Returns undefined if it is given up.
 */
export async function saveThroughOutages<Value>(
  runId: string,
  isWanted: () => boolean,
  save: (transaction: Transaction) => Promise<Value>,
): Promise<{ value: Value } | undefined> {
  for (let attempts = 1, faults = 0; isWanted(); attempts++) {
    try {
      return { value: await database().transaction(save) };
    } catch (error) {
      const isFault = !isDatabaseOutage(error);
      if (isFault) faults++;
      const mostFaults = isOverload(error) ? MAX_TRIES_UNDER_OVERLOAD : MAX_TRIES;
      const fields = { runId, error: loggable(error) };
      if (isFault && faults >= mostFaults) return void log().warn(fields, "a reply cannot be saved as it is");
      if (attempts === 1) log().warn(fields, "a reply could not be saved and will be tried again");
      await sleep(RETRY_MS);
    }
  }
}

/** What is kept of a reply that cannot be saved whole. */
export const textPartsOf = (parts: Part[]): Part[] =>
  parts.filter((part) => isTextual(part) || part.type === "reclassify");

/** Saves a run that has ended, or as much of it as can be saved. Returns the ending that its readers are to get. */
export async function saveEnded(
  run: LiveRun,
  ending: Ending,
  alsoSave: Finish["alsoSave"],
  isWanted: () => boolean,
): Promise<Ending> {
  const { info, requests, temporary } = run;
  const persist = (save: (transaction: Transaction) => Promise<void>): Promise<unknown> =>
    saveThroughOutages(info.id, isWanted, save);
  const parts = temporary ? [] : run.log.since(0);
  const stored = temporary ? withoutChatContent(ending) : ending;
  const isSaved = await persist(async (transaction) => {
    await saveEnding(transaction, info, stored, parts);
    if (temporary) await recordUsage(transaction, info, requests.results);
    else await requests.save(transaction);
    await alsoSave?.(transaction);
  });
  if (isSaved || !isWanted()) return ending;

  // What was spent still counts, and the fault may lie in the records or the follow-ups alone.
  await persist((transaction) => recordUsage(transaction, info, requests.results));
  if (await persist((transaction) => saveEnding(transaction, info, stored, parts))) return ending;
  const failed: Ending = {
    status: "failed",
    outcome: { ...ABANDONED.outcome, usage: ending.outcome.usage, error: UNSAVED },
  };
  for (const reduced of [textPartsOf(parts), []])
    if (await persist((transaction) => saveEnding(transaction, info, failed, reduced))) break;
  return failed;
}

/** For temporary runs: strips the error message, warnings and findings, since these can quote the chat. */
function withoutChatContent({ status, outcome }: Ending): Ending {
  const error = outcome.error && { ...outcome.error, message: "This temporary call failed." };
  return { status, outcome: { ...outcome, error, warnings: [], findings: undefined } };
}
