import { createId } from "@/lib/base/create-id";
import { fromFailure } from "@/lib/base/errors/parlor-error";
import { textMessage } from "@/lib/base/message/message";
import type { FinishReason } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import type { User } from "@/lib/base/plugin";
import type { ReplyConfig, ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import type { History } from "@/lib/chat/write/history";
import { writeReply } from "@/lib/chat/write/write-reply";
import { startWriting } from "@/lib/chat/write/writing";
import type { Model } from "@/lib/models/model";
import { isSmall } from "@/lib/models/model-traits";
import { mergeOptions } from "@/lib/models/options";
import type { Draft } from "@/lib/models/prompts/draft";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import { database } from "@/lib/platform/storage/database";
import { inBackground } from "@/lib/runs/foreground";
import { runner, type Writer } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import type { ChainEntry } from "@/lib/steering/advisors/advisor";
import { findAdvisor } from "@/lib/steering/advisors/registry";
import { beforeLoop } from "./before-loop";

/** What a background job needs to call a conversation's model, for a title or a summary. It is stored in the job. */
export interface BackgroundCallContext extends Pick<User, "userId" | "workspaceId"> {
  conversationId: string;
  /** `provider/model` */
  model: string;
  /** The id of the request whose reply caused the job. */
  requestId: string;
  /** The API key of that request, if any. The job's usage is counted under this key. */
  keyId?: string | null;
  /** The conversation's guards, which apply to background calls too. */
  guards?: ChainEntry[];
}

export function backgroundContextOf(
  { model, config, requestId, via }: ResolvedReply,
  conversationId: string,
): BackgroundCallContext {
  const { userId, workspaceId } = config.user;
  const guards = config.chain.filter(({ name }) => findAdvisor(name)?.guard);
  return { userId, workspaceId, conversationId, model: model.id, requestId, keyId: via?.keyId, guards };
}

interface Question {
  purpose: "title" | "summary";
  text: string;
  maxTokens: number;
  /** Asks it as one more message after a reply, and in the same setting, so that the provider's cache holds the rest. */
  after?: { history: History; setting: Setting };
}

/** What a request had besides its messages. */
export interface Setting extends Pick<Draft, "system" | "tools" | "options"> {
  collectionIds?: string[];
  project?: ReplyConfig["project"];
}

interface Answer {
  text: string;
  finishReason: string | null | undefined;
  model: Model;
}

const PATIENCE_MS = 300_000;
// At the usual temperature, a small model invents things that nobody said.
const SMALL_MODEL_TEMPERATURE = 0;

/** Calls the model at low priority: if a reply needs the same machine, the reply goes first. */
export async function askInBackground(
  context: BackgroundCallContext,
  question: Question,
  outer: AbortSignal,
): Promise<Answer> {
  const model = await resolveModel(context.model);
  return inBackground(model, PATIENCE_MS, outer, (signal) => askOnce(context, model, question, signal));
}

async function askOnce(
  { userId, workspaceId, conversationId, requestId, keyId, guards = [] }: BackgroundCallContext,
  model: Model,
  { purpose, text, maxTokens, after }: Question,
  signal: AbortSignal,
): Promise<Answer> {
  const id = createId();
  const owner = { userId, workspaceId };
  const { system = [], tools = [], options: earlier = {}, collectionIds, project } = after?.setting ?? {};
  // Of the options, only those that shape the prompt or its cache are kept.
  const { reasoningEffort, providerOptions } = earlier;
  const temperature = isSmall(model) ? SMALL_MODEL_TEMPERATURE : earlier.temperature;
  const options = { maxTokens, temperature, reasoningEffort, providerOptions };
  const resolved: ResolvedReply = {
    model,
    requestId,
    config: {
      modelSource: "conversation",
      system: system.map((each) => ({ source: "conversation", text: each })),
      options: mergeOptions([["request", options]]),
      chain: guards,
      tools,
      collectionIds,
      project,
      keepsHistory: true,
      user: { ...owner, timeZone: "UTC", language: "en" },
      preferences: {},
      warnings: [],
    },
  };
  const before = after?.history ?? { messages: [], unread: 0, conversationId };
  const history = { ...before, messages: [...before.messages, textMessage("user", text.toWellFormed())] };
  const looping = new AbortController();
  let written = "";
  let withoutLoop: string | undefined;
  const write: Writer = async (run) => {
    function emit(part: Part): void {
      run.emit(part);
      written = part.type === "reclassify" ? "" : written + (part.type === "text" ? part.text : "");
      withoutLoop ??= part.type === "text" ? beforeLoop(written) : undefined;
      if (withoutLoop) looping.abort();
    }
    // The cast is safe: a reply without tools never returns approvals.
    return { finishReason: (await writeReply({ ...startWriting(run, resolved, history), emit })) as FinishReason };
  };
  const spec = { id, ...owner, via: { keyId }, purpose, model: model.id, requestId, conversationId };
  await database().transaction((transaction) => runner().begin(transaction, spec, write));
  const feed = await openRun(owner, id);
  const ending = await awaitEnding(feed, AbortSignal.any([signal, looping.signal]));
  if (!ending) await stopRun(owner, id);
  signal.throwIfAborted();
  if (withoutLoop) return { text: withoutLoop, finishReason: "stop", model };
  if (ending?.outcome.error) throw fromFailure(ending.outcome.error);
  return { text: visibleText(feed.log.since(0)).trim(), finishReason: ending?.outcome.finishReason, model };
}
