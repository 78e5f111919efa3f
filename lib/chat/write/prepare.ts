import type { Preparation, WindowUse } from "@/lib/base/domain/request-record";
import type { Message } from "@/lib/base/message/message";
import type { Finding } from "@/lib/base/message/outcome";
import { visibleText } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import type { ModelRequest } from "@/lib/models/model-request";
import type { Draft } from "@/lib/models/prompts/draft";
import { fitRequest, freeTokens, type Limits } from "@/lib/models/prompts/fit-request";
import { examplesOf, sentParts } from "@/lib/models/prompts/sent-messages";
import type { Documents } from "@/lib/steering/advisors/advisor";
import { SUMMARY } from "@/lib/steering/advisors/built-in/memory";
import { type Advised, Chain } from "@/lib/steering/advisors/chain";
import type { History } from "./history";
import { requireSendable } from "./media";

export const LAST_STEP = "You can call no more tools. Answer now with what you have, and say what is missing.";

interface StepContext {
  step: number;
  signal: AbortSignal;
  shared: Record<string, unknown>;
  findings?: Finding[];
  documents?: Documents;
}

export function draftOf({ config }: ResolvedReply, messages: Message[]): Draft {
  return {
    system: config.system.map(({ text }) => text),
    messages,
    options: config.options.values,
    tools: config.tools,
  };
}

export function limitsOf({ model, config }: ResolvedReply, { unread }: Pick<History, "unread">): Limits {
  return { model, window: config.window, unread };
}

export function openChain(resolved: ResolvedReply, history: History, { findings, ...stepContext }: StepContext): Chain {
  const { config, model, caller, temporary = false } = resolved;
  return new Chain(
    config.chain,
    {
      ...stepContext,
      user: config.user,
      model: model.id,
      conversationId: history.conversationId,
      metadata: caller?.metadata ?? {},
      temporary,
      preferences: config.preferences,
      summary: history.summary?.text,
      room: (draft) => freeTokens(draft, limitsOf(resolved, history)),
    },
    findings,
  );
}

/**
 * Called before anything is stored. Throws if a guard forbids the new messages, the model cannot take their media, or
 * no trimming could make them fit.
 */
export async function checkNewMessages(
  resolved: ResolvedReply,
  messages: Message[],
  conversationId?: string,
): Promise<void> {
  const history = { messages, unread: 0, conversationId };
  const texts = [
    ...resolved.config.system.flatMap(({ source, text }) => (source === "request" ? [text] : [])),
    ...messages
      .flatMap((message) => [...examplesOf(message), message])
      .map(({ parts }) => visibleText(sentParts(parts))),
  ];
  for (const part of messages.flatMap(({ parts }) => parts))
    if (part.type === "attachment" && (part.fileId ?? part.data)) await requireSendable(resolved.model, part);
  const stepContext = { step: 1, signal: new AbortController().signal, shared: {} };
  await openChain(resolved, history, stepContext).check(texts.filter(Boolean));
  fitRequest(draftOf(resolved, messages), { model: resolved.model, window: { messages: 1 } });
}

export function requireWholeFits(resolved: ResolvedReply, messages: Message[]): void {
  // Marking every message as a cue makes them a single turn, which `fitRequest` cannot trim.
  const turn = messages.map((message) => ({ ...message, cue: true }));
  fitRequest(draftOf(resolved, turn), { model: resolved.model });
}

/** Trims the advised draft to the window, and records where each system text and option came from. */
export function prepareRequest(
  { model, config }: ResolvedReply,
  { draft, notes }: Advised,
  limits: Limits,
  { summary }: History,
  startedAt: number,
): { request: ModelRequest; preparation: Preparation } {
  const { request, use } = fitRequest(draft, limits);
  const summarized = draft.system.some((text) => text.startsWith(SUMMARY)) ? (summary?.messages ?? 0) : 0;
  const window: WindowUse = { ...use, messagesSummarized: Math.min(use.messagesLeftOut, summarized) };
  const advisor = (did: (note: (typeof notes)[number]) => boolean): string | undefined => {
    const note = notes.findLast(did);
    return note && `advisor:${note.name}`;
  };
  const additions = notes.flatMap(({ name, added }) => added.map((text) => ({ source: `advisor:${name}`, text })));
  const origins = [...config.system, ...additions, { source: "installation", text: LAST_STEP }];
  return {
    request,
    preparation: {
      system: draft.system.map((text, index) => ({
        // If a later advisor rewrote the text, fall back to matching by position.
        source: (origins.find((origin) => origin.text === text) ?? origins[index])?.source ?? "advisor",
        tokens: estimateTokens(text),
      })),
      options: [
        { name: "model", value: model.id, source: config.modelSource },
        ...Object.entries(draft.options).map(([name, value]: [string, unknown]) => ({
          name,
          value,
          source: advisor((note) => note.options.includes(name)) ?? config.options.sources[name as "seed"] ?? "request",
        })),
      ],
      advisors: notes,
      window,
      preparationMs: Math.round((performance.now() - startedAt) * 10) / 10,
    },
  };
}
