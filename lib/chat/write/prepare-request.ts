import type { Preparation, WindowUse } from "@/lib/base/domain/request-record";
import type { PromptState } from "@/lib/base/message/prompt-state";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { coveredBy } from "@/lib/conversations/summaries";
import type { ModelRequest } from "@/lib/models/model-request";
import { fitRequest } from "@/lib/models/prompts/fit-request";
import { compareWithLast } from "@/lib/models/prompts/reuse";
import { SUMMARY } from "@/lib/steering/advisors/built-in/memory";
import type { Advised } from "@/lib/steering/advisors/chain";
import { limitsOf, windowTokensOf } from "./limits";
import type { Writing } from "./writing";

interface Prepared {
  request: ModelRequest;
  preparation: Preparation;
  /** For the request that follows this one. */
  state: PromptState;
}

/** Trims the advised draft to the window, and records where each system text and option came from. */
export function prepareRequest(writing: Writing, { draft, notes }: Advised, startedAt: number): Prepared {
  const { resolved, history, progress } = writing;
  const { model, config } = resolved;
  const fitted = fitRequest(draft, limitsOf(writing));
  const leftOut = fitted.use.messagesLeftOut;
  const sendsSummary = draft.system.some((text) => text.startsWith(SUMMARY));
  const window: WindowUse = {
    ...fitted.use,
    messagesSummarized: sendsSummary ? coveredBy(history.summary, leftOut) : 0,
  };
  const now = { model: model.id, leftOut, summarized: history.summary?.messages ?? 0 };
  const { reuse, fingerprint } = compareWithLast(fitted, window, now, progress.sent ?? history.sent);
  const { tokenScale, plainness, plainSince } = progress;

  const advisor = (did: (note: (typeof notes)[number]) => boolean): string | undefined => {
    const note = notes.findLast(did);
    return note && `advisor:${note.name}`;
  };
  const additions = notes.flatMap(({ name, added }) => added.map((text) => ({ source: `advisor:${name}`, text })));
  const origins = [...config.system, ...additions];
  return {
    request: fitted.request,
    state: { ...now, ...fingerprint, windowTokens: windowTokensOf(writing), tokenScale, plainness, plainSince },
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
      // Parlor does not know what came before a call that belongs to no conversation.
      reuse: history.conversationId || progress.sent ? reuse : undefined,
      preparationMs: Math.round((performance.now() - startedAt) * 10) / 10,
    },
  };
}
