import type { Transaction } from "@/db/database";
import type { Part } from "@/lib/base/message/part";
import { openCalls } from "@/lib/base/message/tool-parts";
import type { Model } from "@/lib/models/model";
import { isScripted } from "@/lib/models/model-traits";
import { ownerOf } from "@/lib/platform/actor";
import { enqueueJob } from "@/lib/platform/jobs/jobs";
import { type Finish, type OpenRun, type Pause, runner, type RunSpec } from "@/lib/runs/run";
import type { RunRow } from "@/lib/runs/run-info";
import { findEmbedding } from "@/lib/steering/collections/embedder";
import { recallJob } from "@/lib/steering/collections/recall-job";
import { backgroundContextOf } from "./background/background-call";
import { scheduleSummary } from "./background/schedule-summary";
import { titleJob } from "./background/titles";
import { type ConversationPlace, type Place, restorePause, storePause } from "./paused-reply";
import { wakeSender } from "./queue/wake-sender";
import type { ResolvedReply } from "./resolve/resolve-reply";
import { readHistory, wantsSummary } from "./write/history";
import { writeReply } from "./write/write-reply";
import { newProgress, type Progress, startWriting, type Writing } from "./write/writing";

/** Inserts a reply's run. Writing starts after the commit. `seed` holds the parts that the reply begins with. */
export function beginReply(
  transaction: Transaction,
  runId: string,
  resolved: ResolvedReply,
  place: Place,
  seed?: Part[],
): Promise<void> {
  const spec = specOf(runId, resolved, place, seed);
  return runner().begin(transaction, spec, (run) => runReply(run, resolved, place, newProgress()));
}

/** Resumes a reply that waited for approvals. The transaction has locked its row; `seed` is the reply so far. */
export function resumeReply(transaction: Transaction, row: RunRow, model: Model, seed: Part[]): Promise<void> {
  const { config, place, progress } = restorePause(row.pause);
  const resolved = { model, config, requestId: row.requestId, caller: row.caller, via: { keyId: row.keyId } };
  const spec = specOf(row.id, resolved, place, seed);
  return runner().resume(transaction, row, spec, (run) => runReply(run, resolved, place, progress));
}

function specOf(id: string, resolved: ResolvedReply, place: Place, seed: Part[] | undefined): RunSpec {
  const { model, config, requestId, caller, temporary, via } = resolved;
  return {
    id,
    ...ownerOf(config.user),
    ...("conversationId" in place && { conversationId: place.conversationId, messageId: place.messageId }),
    purpose: "reply",
    model: model.id,
    requestId,
    caller,
    temporary,
    via,
    seed,
    unattended: resolved.runId !== undefined,
  };
}

/** A reply's Writer: reads the history, writes the reply, and then either pauses or enqueues the follow-up jobs. */
async function runReply(
  run: OpenRun,
  resolved: ResolvedReply,
  place: Place,
  progress: Progress,
): Promise<Finish | Pause> {
  const { config } = resolved;
  const isStandalone = "entries" in place;
  const history = isStandalone
    ? { messages: place.entries, unread: 0 }
    : await readHistory(resolved, place.conversationId, place.parentId);
  const embedsMessages = !isStandalone && Boolean(config.preferences.recall && (await findEmbedding()).embedder);
  // A reply that is restarted after a crash may begin with tool calls that have no results yet.
  if (progress.step === 0 && openCalls(run.log.since(0)).length > 0) {
    progress.step = 1;
    progress.offered = config.tools.map(({ name }) => name);
  }

  const writing = startWriting(run, resolved, history, progress);
  const result = await writeReply(writing);
  if (Array.isArray(result)) return { approvals: result, state: storePause({ config, place, progress }) };
  if (isStandalone) return { finishReason: result };
  return {
    finishReason: result,
    alsoSave: (transaction) => enqueueFollowUps(transaction, writing, place, embedsMessages),
  };
}

/** Starts whatever is due after a reply: a queued message, the title, embeddings for recall, and the summary. */
async function enqueueFollowUps(
  transaction: Transaction,
  writing: Writing,
  { conversationId, messageId, wantsTitle }: ConversationPlace,
  embedsMessages: boolean,
): Promise<void> {
  const { resolved } = writing;
  transaction.afterCommit(wakeSender);
  const isRealModel = !isScripted(resolved.model);
  if (isRealModel && wantsTitle)
    await enqueueJob(transaction, titleJob, { ...backgroundContextOf(resolved, conversationId), messageId });
  if (embedsMessages) await enqueueJob(transaction, recallJob, ownerOf(resolved.config.user));
  if (isRealModel && wantsSummary(resolved)) await scheduleSummary(transaction, writing, conversationId, messageId);
}
