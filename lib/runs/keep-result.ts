import { setTimeout as sleep } from "node:timers/promises";
import { isDatabaseOutage } from "@/lib/base/process/database-faults";
import { blobsIn } from "@/lib/base/message/blob-reference";
import type { ToolResultPart } from "@/lib/base/message/part";
import { log, loggable } from "@/lib/base/process/log";
import { ownTurn } from "@/lib/base/process/yielding";
import { releaseBlobs } from "@/lib/content/blobs/remove-blobs";
import { linkBlobs, storeLargeValues } from "@/lib/content/blobs/store-blobs";
import { database } from "@/lib/platform/storage/database";
import type { OpenRun } from "./run";
import { lockConversationOf } from "./run-store";

const RETRY_MS = 500;
const MAX_TRIES = 3;

/**
 * Stores the large values of a tool's result apart, and returns the part to add to the reply. It waits out an outage of
 * the database. If the values cannot be stored, the reply keeps what the model is sent of them, and warns.
 */
export async function keepResult(run: OpenRun, part: ToolResultPart): Promise<ToolResultPart> {
  const { info, signal } = run;
  const holder = info.conversationId ? { conversationId: info.conversationId } : { runId: info.id };
  for (let faults = 0; ;) {
    if (part.forModel !== undefined) await ownTurn();
    let stored = part;
    try {
      stored = await storeLargeValues(info, part);
      if (stored === part) return part;
      await database().transaction(async (transaction) => {
        await lockConversationOf(transaction, info);
        await linkBlobs(transaction, info, holder, [stored]);
      });
      return stored;
    } catch (error) {
      await releaseBlobs(blobsIn([stored]).map(({ id }) => id)).catch(() => undefined);
      if (!isDatabaseOutage(error)) faults++;
      if (faults < MAX_TRIES && !signal.aborted) {
        await sleep(RETRY_MS);
        continue;
      }
      log().warn({ runId: info.id, error: loggable(error) }, "a tool's result could not be stored");
      run.warnings.push({
        code: "PART_NOT_SHOWN",
        message: "A tool's result was too large for the reply, and could not be stored apart. Only its start is kept.",
      });
      return { ...part, result: part.forModel ?? part.result, images: undefined };
    }
  }
}
