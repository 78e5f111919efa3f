import type { Model } from "./model";

const SMALL_PARAMETERS = 3e9;

/** A small model answers a message that it was asked to title, and calls a tool for everything once it has one. */
export const isSmall = ({ parameters = Infinity }: Model): boolean => parameters < SMALL_PARAMETERS;

export const runsOnOneMachine = ({ endpoint }: Pick<Model, "endpoint">): boolean =>
  endpoint.protocol.oneMachine === true;

/** Whether the model continues a trailing assistant message (prefill), rather than starting a new one. */
export const continuesOwnMessage = ({ endpoint, continues }: Model): boolean =>
  continues ?? endpoint.protocol.continues === true;

/** False if it is known that asking the model to think would have no effect. */
export const canBeAskedToThink = ({ reasoning, hasPlainTemplate }: Model): boolean => reasoning ?? !hasPlainTemplate;

/** Whether the model thinks before it answers when no effort is asked for, as far as that is known. */
export const thinksUnasked = (model: Model): boolean =>
  model.reasoning === true && (model.thinksUnasked ?? model.endpoint.protocol.thinksUnasked?.(model) ?? true);

/** How to give a model a larger window, as the end of a sentence. */
export const windowAdvice = ({ endpoint }: Partial<Pick<Model, "endpoint">>): string =>
  endpoint?.protocol.windowAdvice ?? "set its true window in Settings, Models";

/** A sentence to add wherever a window that is only a guess has had an effect. Empty for a known window. */
export function guessNote({ windowGuess }: Pick<Model, "windowGuess">): string {
  return windowGuess?.reason ? ` That window is a guess, because the provider did not say: ${windowGuess.reason}` : "";
}

/** The offline demo can neither title, summarize nor extract. */
export const isScripted = ({ endpoint }: Model): boolean => endpoint.protocol.scripted === true;
