import { hash } from "node:crypto";
import type { WindowUse } from "@/lib/base/domain/request-record";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { toolsLeftOut } from "@/lib/chat/resolve/choose-tools";
import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import { optionDropped } from "@/lib/models/option-dropped";
import { refusedOptions } from "@/lib/models/options";
import type { Draft } from "@/lib/models/prompts/draft";
import { describePlainness, MAX_PLAINNESS, simplified, withToolsAsText } from "@/lib/models/prompts/plain-history";
import { noteMediaRefusal } from "@/lib/models/providers/media-support";
import { callsTools, refusesTools, rememberToolRefusal } from "@/lib/models/providers/tool-support";
import { isRefusal } from "@/lib/models/transport/provider-failure";
import { rememberLimit, tokensAfterRefusal } from "./learned-limits";
import { isSearchRefused } from "./search-fallback";
import type { Writing } from "./writing";

const MAX_TRIMS = 3;

// A provider may refuse one value of an option and take another.
const refusalOf = (name: string, value: unknown): string => `no ${name} of ${JSON.stringify(value)}`;

/** The provider takes no tools, and the prompt was written for a model that can query its tables. */
export class TablesRefused extends Error {}

/** Works around a provider's refusals within one step, and records them in the reply's `Progress` for later steps. */
export class Refusals {
  private trims = 0;
  private plainness: number;
  private hasRepeated = false;
  /** The hashes of the histories that have been refused for no known reason. */
  private readonly refused = new Set<string>();

  constructor(private readonly writing: Writing) {
    this.plainness = writing.progress.plainness ?? 0;
  }

  /** The draft without what has been refused. */
  applyTo(draft: Draft): Draft {
    const { resolved, progress } = this.writing;
    const lessons = lessonsOf(resolved.model);
    const wanted = Object.entries(draft.options).filter(([name]) => !progress.dropped.includes(name));
    this.dropOptions(wanted.filter(([name, value]) => lessons.includes(refusalOf(name, value))).map(([name]) => name));
    const options = Object.fromEntries(wanted.filter(([name]) => !progress.dropped.includes(name)));
    const tools = progress.toolsRefused ? [] : draft.tools;
    const messages = simplified(draft.messages, this.plainness);
    const readsNoTools = tools.length === 0 && callsTools(resolved.model) === false;
    return { ...draft, options, tools, messages: readsNoTools ? withToolsAsText(messages) : messages };
  }

  /** Adjusts the next request to avoid this error, if possible. Returns whether a retry is worthwhile. */
  learnFrom(error: unknown, advised: Draft, sent: Draft, window: WindowUse): boolean {
    const { model } = this.writing.resolved;
    if (isParlorError(error) && error.details?.cause === "context-too-long")
      return this.trimHistory(error.message, window);
    if (!isRefusal(error) || isSearchRefused(this.writing.resolved.config, error)) return false;
    noteMediaRefusal(model, error.message);
    if (sent.tools.length > 0 && refusesTools(error.message)) return this.dropTools();
    const refused = refusedOptions(sent.options, error.message);
    for (const name of refused) learn(model, refusalOf(name, sent.options[name]));
    this.dropOptions(refused);
    return refused.length > 0 || this.simplify(advised);
  }

  /** Called when a request has been accepted. Only then is it known that a simpler history was the cure. */
  accepted(): void {
    const { run, progress } = this.writing;
    if (this.plainness === 0) return;
    if (progress.plainness !== this.plainness) progress.plainSince = Date.now();
    progress.plainness = this.plainness;
    run.warnings.push({
      code: "HISTORY_SIMPLIFIED",
      message: `The provider refused this chat's earlier turns, so they were sent ${describePlainness(this.plainness)}.`,
    });
  }

  /** The last resort for a refusal that names nothing known, so that one earlier turn cannot end a conversation. */
  private simplify({ messages }: Draft): boolean {
    const hashAt = (plainness: number): string => hash("sha256", JSON.stringify(simplified(messages, plainness)));
    this.refused.add(hashAt(this.plainness));
    let next = this.plainness + 1;
    while (next <= MAX_PLAINNESS && this.refused.has(hashAt(next))) next++;
    if (next > MAX_PLAINNESS) return false;
    // Some refusals pass by themselves, so the request first goes once more as it is.
    if (this.hasRepeated) this.plainness = next;
    this.hasRepeated = true;
    return true;
  }

  /** Tools that the request itself named are never dropped. */
  private dropTools(): boolean {
    const { run, resolved, history, progress } = this.writing;
    rememberToolRefusal(resolved.model);
    if (resolved.config.toolConfig?.source === "request") return false;
    progress.toolsRefused = true;
    if (resolved.config.toolConfig !== resolved.config.tableTool) run.warnings.push(toolsLeftOut(resolved.model));
    if (history.tables?.values().some(({ description }) => description)) throw new TablesRefused();
    return true;
  }

  private dropOptions(names: string[]): void {
    const { run, progress } = this.writing;
    progress.dropped.push(...names);
    run.warnings.push(...names.map(optionDropped));
  }

  private trimHistory(refusal: string, { history: older, newest, system, tools }: WindowUse): boolean {
    if (this.trims === MAX_TRIMS) return false;
    const { resolved, history, progress } = this.writing;
    this.trims++;
    progress.tokens = Math.max(1, tokensAfterRefusal(refusal, older + newest, system + tools));
    // Do not remember a limit that this turn's own message exceeds: it says little about the room in later turns.
    if (history.conversationId && progress.tokens > newest)
      rememberLimit(history.conversationId, resolved.model.id, progress.tokens);
    return older > 0;
  }
}
