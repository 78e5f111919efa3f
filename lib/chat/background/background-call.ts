import { createId } from "@/lib/base/create-id";
import { fromFailure } from "@/lib/base/errors/parlor-error";
import { textMessage } from "@/lib/base/message/message";
import type { FinishReason } from "@/lib/base/message/outcome";
import { visibleText } from "@/lib/base/message/parts";
import type { User } from "@/lib/base/plugin";
import type { ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import { writeReply } from "@/lib/chat/write/write-reply";
import { startWriting } from "@/lib/chat/write/writing";
import type { Model } from "@/lib/models/model";
import { isSmall } from "@/lib/models/model-traits";
import { mergeOptions } from "@/lib/models/options";
import { resolveModel } from "@/lib/models/providers/catalog";
import { database } from "@/lib/platform/storage/database";
import { inBackground } from "@/lib/runs/foreground";
import { runner, type Writer } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import type { Link } from "@/lib/steering/advisors/advisor";
import { findAdvisor } from "@/lib/steering/advisors/registry";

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

export function sideSettingOf({ model, config, requestId, via }: ResolvedReply, conversationId: string): SideSetting {
  const { userId, workspaceId } = config.user;
  const guards = config.chain.filter(({ name }) => findAdvisor(name)?.guard);
  return { userId, workspaceId, conversationId, model: model.id, requestId, keyId: via?.keyId, guards };
}

interface Question {
  purpose: "title" | "summary";
  text: string;
  maxTokens: number;
}

interface Answer {
  text: string;
  finishReason: string | null | undefined;
  model: Model;
}

const PATIENCE_MS = 300_000;
// At the usual temperature a small model adds things that nobody said.
const SMALL_MODEL_TEMPERATURE = 0;

/** Where a reply and this call would share one machine, the reply comes first. */
export async function askInBackground(setting: SideSetting, question: Question, outer: AbortSignal): Promise<Answer> {
  const model = await resolveModel(setting.model);
  return inBackground(model, PATIENCE_MS, outer, (signal) => askOnce(setting, model, question, signal));
}

async function askOnce(
  { userId, workspaceId, conversationId, requestId, keyId, guards = [] }: SideSetting,
  model: Model,
  { purpose, text, maxTokens }: Question,
  signal: AbortSignal,
): Promise<Answer> {
  const id = createId();
  const owner = { userId, workspaceId };
  const options = isSmall(model) ? { maxTokens, temperature: SMALL_MODEL_TEMPERATURE } : { maxTokens };
  const resolved: ResolvedReply = {
    model,
    requestId,
    config: {
      modelSource: "conversation",
      system: [],
      options: mergeOptions([["request", options]]),
      chain: guards,
      tools: [],
      user: { ...owner, timeZone: "UTC", language: "en" },
      preferences: {},
      warnings: [],
    },
  };
  const history = { messages: [textMessage("user", text.toWellFormed())], unread: 0, conversationId };
  // With no tools, it never waits for an approval.
  const write: Writer = async (run) => ({
    finishReason: (await writeReply(startWriting(run, resolved, history))) as FinishReason,
  });
  const spec = { id, ...owner, via: { keyId }, purpose, model: model.id, requestId, conversationId };
  await database().transaction((transaction) => runner().begin(transaction, spec, write));
  const feed = await openRun(owner, id);
  const ending = await awaitEnding(feed, signal);
  if (!ending) await stopRun(owner, id);
  signal.throwIfAborted();
  if (ending?.outcome.error) throw fromFailure(ending.outcome.error);
  return { text: visibleText(feed.log.since(0)).trim(), finishReason: ending?.outcome.finishReason, model };
}
