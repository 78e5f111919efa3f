import type { Transaction } from "@/db/database";
import type { FinishReason } from "@/lib/base/message/outcome";
import { openCalls } from "@/lib/base/message/tool-parts";
import { isScripted } from "@/lib/models/model-traits";
import type { Entry } from "@/lib/models/prompts/entries";
import { ownerOf } from "@/lib/platform/actor";
import { enqueueJob } from "@/lib/platform/jobs/jobs";
import type { Pause, RunSpec, RunWork } from "@/lib/runs/run";
import { findEmbedding } from "@/lib/steering/collections/embedder";
import { recallJob } from "@/lib/steering/collections/recall-job";
import { type History, readHistory, wantsSummary } from "./history";
import { newProgress, produceReply } from "./produce-reply";
import type { Call, Plan } from "./resolve-reply";
import { sideSettingOf } from "./side-call";
import { scheduleSummary, summaryTarget } from "./summary-job";
import type { Progress } from "./take-step";
import { titleJob } from "./titles";

/** Where a reply stands: in a conversation, or after messages that only its call knows. */
export type Place =
  { conversationId: string; messageId: string; parentId: string | null; wantsTitle: boolean } | { entries: Entry[] };

/** What a waiting run stores. A released shape only ever gains optional fields. */
export interface PausedReply {
  plan: Plan;
  place: Place;
  progress: Progress;
}

/** Advisors may have left anything there. */
function storable(shared: Progress["shared"]): Progress["shared"] {
  const kept = Object.entries(shared).flatMap(([name, value]) => {
    try {
      return [[name, JSON.parse(JSON.stringify(value))] as const];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(kept);
}

/** The run that writes a reply, and afterwards has the conversation titled and summarized. */
export function replySpec(id: string, call: Call, place: Place, progress = newProgress()): RunSpec {
  const { model, plan, requestId, caller, temporary, via } = call;
  const common = {
    id,
    ...ownerOf(plan.user),
    purpose: "reply" as const,
    model: model.id,
    requestId,
    caller,
    temporary,
    via,
    unattended: call.runId !== undefined,
  };
  async function produce(work: RunWork, history: History): Promise<FinishReason | Pause> {
    // A reply that is taken up after a crash may begin with calls that are still to be answered.
    if (progress.step === 0 && openCalls(work.log.since(0)).length > 0)
      Object.assign(progress, { step: 1, offered: plan.tools.map(({ name }) => name) });
    const result = await produceReply(work, call, history, progress);
    if (typeof result === "string") return result;
    const state: PausedReply = { plan, place, progress: { ...progress, shared: storable(progress.shared) } };
    return { approvals: result, state };
  }
  if ("entries" in place) return { ...common, produce: (work) => produce(work, { entries: place.entries, unread: 0 }) };

  const { conversationId, messageId, parentId, wantsTitle } = place;
  const isModel = !isScripted(model);
  let toSummarize = 0;
  let embedsMessages = false;
  return {
    ...common,
    conversationId,
    messageId,
    async produce(work) {
      const history = await readHistory(call, conversationId, parentId);
      embedsMessages = Boolean(plan.preferences.recall && (await findEmbedding()).embedder);
      const result = await produce(work, history);
      if (progress.window && isModel && wantsSummary(call))
        toSummarize = summaryTarget(call, history, progress.window, work.log.since(0), progress.tokens !== undefined);
      return result;
    },
    async onComplete(transaction: Transaction) {
      if (wantsTitle && isModel)
        await enqueueJob(transaction, titleJob, { ...sideSettingOf(call, conversationId), messageId });
      if (embedsMessages) await enqueueJob(transaction, recallJob, ownerOf(plan.user));
      if (toSummarize > 0) await scheduleSummary(transaction, call, conversationId, messageId, toSummarize);
    },
  };
}
