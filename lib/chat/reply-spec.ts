import type { Transaction } from "@/db/database";
import { ownerOf } from "@/lib/accounts/actor";
import { enqueueJob } from "@/lib/jobs/jobs";
import type { Entry } from "@/lib/prompts/entries";
import type { RunSpec } from "@/lib/runs/run";
import { readHistory, wantsSummary } from "./history";
import type { Call } from "./plan";
import { newProgress, produceReply } from "./produce-reply";
import { sideSettingOf } from "./side-call";
import { scheduleSummary, summaryTarget } from "./summary-job";
import { titleJob } from "./titles";

/** Where a reply stands: in a conversation, or after messages that only its call knows. */
export type Place =
  { conversationId: string; messageId: string; parentId: string | null; wantsTitle: boolean } | { entries: Entry[] };

/** The run that writes a reply, and afterwards has the conversation titled and summarized. */
export function replySpec(id: string, call: Call, place: Place): RunSpec {
  const { model, plan, requestId, caller, temporary } = call;
  const common = {
    id,
    ...ownerOf(plan.user),
    purpose: "reply" as const,
    model: model.id,
    requestId,
    caller,
    temporary,
  };
  if ("entries" in place)
    return { ...common, produce: (work) => produceReply(work, call, { entries: place.entries, unread: 0 }) };

  const { conversationId, messageId, parentId, wantsTitle } = place;
  const isModel = model.endpoint.protocol !== "demo";
  let toSummarize = 0;
  return {
    ...common,
    conversationId,
    messageId,
    async produce(work) {
      const [history, progress] = [await readHistory(call, conversationId, parentId), newProgress()];
      const finishReason = await produceReply(work, call, history, progress);
      if (progress.window && isModel && wantsSummary(call))
        toSummarize = summaryTarget(call, history, progress.window, work.log.since(0), progress.tokens !== undefined);
      return finishReason;
    },
    async onComplete(transaction: Transaction) {
      if (wantsTitle && isModel)
        await enqueueJob(transaction, titleJob, { ...sideSettingOf(call, conversationId), messageId });
      if (toSummarize > 0) await scheduleSummary(transaction, call, conversationId, messageId, toSummarize);
    },
  };
}
