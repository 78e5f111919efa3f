import type { FinishReason } from "@/db/schema/reply-types";
import type { Link } from "@/lib/advisors/advisor";
import { findAdvisor } from "@/lib/advisors/registry";
import { fromFailure } from "@/lib/errors/parlor-error";
import { createId } from "@/lib/ids/create-id";
import { mergeOptions } from "@/lib/models/options";
import type { User } from "@/lib/plugins/plugin";
import { said } from "@/lib/prompts/entries";
import { resolveModel } from "@/lib/providers/catalog";
import { visibleText } from "@/lib/replies/parts";
import { runner, type RunSpec } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import { database } from "@/lib/storage/database";
import type { Call } from "./plan";
import { produceReply } from "./produce-reply";

/** What a job needs to ask a conversation's model something of Parlor's own. */
export interface SideSetting extends Pick<User, "userId" | "workspaceId"> {
  conversationId: string;
  model: string;
  requestId: string;
  /** The key of the call that caused it, which it is counted under. */
  keyId?: string | null;
  /** The conversation's guards hold for these calls too. */
  guards?: Link[];
}

export function sideSettingOf({ model, plan, requestId, via }: Call, conversationId: string): SideSetting {
  const { userId, workspaceId } = plan.user;
  const guards = plan.chain.filter(({ name }) => findAdvisor(name)?.guard);
  return { userId, workspaceId, conversationId, model: model.id, requestId, keyId: via?.keyId, guards };
}

export async function askAside(
  { userId, workspaceId, conversationId, model, requestId, keyId, guards = [] }: SideSetting,
  { purpose, text, maxTokens }: { purpose: RunSpec["purpose"]; text: string; maxTokens: number },
  signal: AbortSignal,
): Promise<{ text: string; finishReason: string | null | undefined }> {
  const [id, owner] = [createId(), { userId, workspaceId }];
  const call: Call = {
    model: await resolveModel(model),
    requestId,
    plan: {
      modelSource: "conversation",
      system: [],
      options: mergeOptions([["request", { maxTokens }]]),
      chain: guards,
      tools: [],
      user: { ...owner, timeZone: "UTC", language: "en" },
      preferences: {},
      warnings: [],
    },
  };
  const history = { entries: [said("user", text.toWellFormed())], unread: 0, conversationId };
  const produce: RunSpec["produce"] = (work) => produceReply(work, call, history) as Promise<FinishReason>;
  await database().transaction((transaction) =>
    runner().begin(transaction, { id, ...owner, via: { keyId }, purpose, model, requestId, conversationId, produce }),
  );
  const feed = await openRun(owner, id);
  const ending = await awaitEnding(feed, signal);
  if (!ending) await stopRun(owner, id);
  signal.throwIfAborted();
  if (ending?.outcome.error) throw fromFailure(ending.outcome.error);
  return { text: visibleText(feed.log.since(0)).trim(), finishReason: ending?.outcome.finishReason };
}
