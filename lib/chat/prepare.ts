import type { Preparation, WindowUse } from "@/lib/base/domain/request-record";
import type { Finding } from "@/lib/base/message/outcome";
import { visibleText } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { ModelRequest } from "@/lib/models/model-request";
import { type Entry, examplesOf, sentParts } from "@/lib/models/prompts/entries";
import { fitRequest, freeTokens, type Limits } from "@/lib/models/prompts/fit-request";
import type { Documents, Draft } from "@/lib/steering/advisors/advisor";
import { SUMMARY } from "@/lib/steering/advisors/built-in/memory";
import { type Advised, Chain } from "@/lib/steering/advisors/chain";
import type { History } from "./history";
import { requireSendable } from "./media";
import type { Call } from "./resolve-reply";

export const LAST_STEP = "You can call no more tools. Answer now with what you have, and say what is missing.";

interface Moment {
  step: number;
  signal: AbortSignal;
  shared: Record<string, unknown>;
  findings?: Finding[];
  documents?: Documents;
}

export function draftOf({ plan }: Call, messages: Entry[]): Draft {
  return { system: plan.system.map(({ text }) => text), messages, options: plan.options.values, tools: plan.tools };
}

export function limitsOf({ model, plan }: Call, { unread }: Pick<History, "unread">): Limits {
  return { model, window: plan.window, unread };
}

export function openChain(call: Call, history: History, { findings, ...moment }: Moment): Chain {
  const { plan, model, caller, temporary = false } = call;
  return new Chain(
    plan.chain,
    {
      ...moment,
      user: plan.user,
      model: model.id,
      conversationId: history.conversationId,
      metadata: caller?.metadata ?? {},
      temporary,
      preferences: plan.preferences,
      summary: history.summary?.text,
      room: (draft) => freeTokens(draft, limitsOf(call, history)),
    },
    findings,
  );
}

/** Refuses new messages that a guard forbids, that the model cannot take, or that no trimming could make fit, before anything is stored. */
export async function admit(call: Call, entries: Entry[], conversationId?: string): Promise<void> {
  const history = { entries, unread: 0, conversationId };
  const texts = [
    ...call.plan.system.flatMap(({ source, text }) => (source === "request" ? [text] : [])),
    ...entries.flatMap((entry) => [...examplesOf(entry), entry]).map(({ parts }) => visibleText(sentParts(parts))),
  ];
  for (const part of entries.flatMap(({ parts }) => parts))
    if (part.type === "attachment" && (part.fileId ?? part.data)) await requireSendable(call.model, part);
  const moment = { step: 1, signal: new AbortController().signal, shared: {} };
  await openChain(call, history, moment).check(texts.filter(Boolean));
  fitRequest(draftOf(call, entries), { model: call.model, window: { messages: 1 } });
}

export function requireWholeFits(call: Call, entries: Entry[]): void {
  // As one turn, none of it can be left out.
  const turn = entries.map((entry) => ({ ...entry, cue: true }));
  fitRequest(draftOf(call, turn), { model: call.model });
}

/** Cuts what the advisors have made to the window, and says why the request is as it is. */
export function prepareRequest(
  { model, plan }: Call,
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
  const origins = [...plan.system, ...additions, { source: "installation", text: LAST_STEP }];
  return {
    request,
    preparation: {
      system: draft.system.map((text, index) => ({
        // A text that a later advisor rewrote is known by its place.
        source: (origins.find((origin) => origin.text === text) ?? origins[index])?.source ?? "advisor",
        tokens: estimateTokens(text),
      })),
      options: [
        { name: "model", value: model.id, source: plan.modelSource },
        ...Object.entries(draft.options).map(([name, value]: [string, unknown]) => ({
          name,
          value,
          source: advisor((note) => note.options.includes(name)) ?? plan.options.sources[name as "seed"] ?? "request",
        })),
      ],
      advisors: notes,
      window,
      preparationMs: Math.round((performance.now() - startedAt) * 10) / 10,
    },
  };
}
