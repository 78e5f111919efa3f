import type { WindowUse } from "@/lib/base/domain/request-record";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { toolsLeftOut } from "@/lib/chat/resolve/choose-tools";
import { optionDropped } from "@/lib/models/option-dropped";
import { refusedOptions } from "@/lib/models/options";
import type { Draft } from "@/lib/models/prompts/draft";
import type { Limits } from "@/lib/models/prompts/fit-request";
import { noteMediaRefusal } from "@/lib/models/providers/media-support";
import { refusesTools, rememberToolRefusal } from "@/lib/models/providers/tool-support";
import { rememberLimit, tokensAfterRefusal } from "./learned-limits";
import { limitsOf } from "./prepare";
import type { Writing } from "./writing";

/** Works around a provider's refusals within one step, and records them in the reply's `Progress` for later steps. */
export class Refusals {
  private hasTrimmed = false;

  constructor(private readonly writing: Writing) {}

  /** The draft without the options and tools that have been refused. */
  applyTo(draft: Draft): Draft {
    const { dropped, toolsRefused } = this.writing.progress;
    const options = Object.entries(draft.options).filter(([name]) => !dropped.includes(name));
    return { ...draft, options: Object.fromEntries(options), tools: toolsRefused ? [] : draft.tools };
  }

  /** The reply's limits, narrowed if a prompt has been refused as too long. */
  limits(): Limits {
    const { resolved, history, progress } = this.writing;
    const limits = limitsOf(resolved, history);
    if (!progress.tokens) return limits;
    const tokens = Math.min(progress.tokens, limits.window?.tokens ?? Infinity);
    return { ...limits, window: { ...limits.window, tokens } };
  }

  /** Adjusts the next request to avoid this error, if possible. Returns whether a retry is worthwhile. */
  learnFrom(error: unknown, draft: Draft, window: WindowUse): boolean {
    if (!isParlorError(error)) return false;
    const cause = error.details?.cause;
    if (cause === "context-too-long") return this.trimHistory(error.message, window);
    if (cause !== "unsupported" && cause !== "rejected") return false;
    noteMediaRefusal(this.writing.resolved.model, error.message);
    const isAboutTools = draft.tools.length > 0 && refusesTools(error.message);
    return isAboutTools ? this.dropTools() : this.dropOptions(refusedOptions(draft.options, error.message));
  }

  /** Tools that the request itself named are never dropped. */
  private dropTools(): boolean {
    const { run, resolved, progress } = this.writing;
    rememberToolRefusal(resolved.model);
    if (resolved.config.toolConfig?.source === "request") return false;
    progress.toolsRefused = true;
    run.warnings.push(toolsLeftOut(resolved.model));
    return true;
  }

  private dropOptions(names: string[]): boolean {
    const { run, progress } = this.writing;
    progress.dropped.push(...names);
    run.warnings.push(...names.map(optionDropped));
    return names.length > 0;
  }

  private trimHistory(refusal: string, { history: older, newest, system, tools }: WindowUse): boolean {
    if (older === 0 || this.hasTrimmed) return false;
    const { resolved, history, progress } = this.writing;
    this.hasTrimmed = true;
    progress.tokens = Math.max(1, tokensAfterRefusal(refusal, older + newest, system + tools));
    // Do not remember a limit that this turn's own message exceeds: it says little about the room in later turns.
    if (history.conversationId && progress.tokens > newest)
      rememberLimit(history.conversationId, resolved.model.id, progress.tokens);
    return true;
  }
}
