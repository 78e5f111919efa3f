import type { Model } from "./model";

const SMALL_PARAMETERS = 3e9;

/** A small model answers a message that it was asked to title, and calls a tool for everything once it has one. */
export const isSmall = ({ parameters = Infinity }: Model): boolean => parameters < SMALL_PARAMETERS;

/** One machine's processor or graphics card does the work, so each call slows or delays every other. */
export const runsOnOneMachine = ({ endpoint }: Pick<Model, "endpoint">): boolean =>
  ["built-in", "ollama", "llamacpp", "lmstudio"].includes(endpoint.preset);

/** Whether the model continues a trailing assistant message (prefill), rather than starting a new one. */
export const continuesOwnMessage = ({ endpoint, continues }: Model): boolean =>
  continues ?? ["built-in", "llamacpp"].includes(endpoint.preset);

/** How to give a model a larger window, as the end of a sentence. */
export const windowAdvice = ({ endpoint }: Partial<Pick<Model, "endpoint">>): string =>
  endpoint?.protocol.windowAdvice ?? "set the true context size in Settings";

/** The offline demo can neither title, summarize nor extract. */
export const isScripted = ({ endpoint }: Model): boolean => endpoint.protocol.scripted === true;
