import type { z } from "zod";
import type { SettingLevel } from "@/lib/base/domain/request-record";
import type { Preferences } from "@/lib/base/domain/steering";
import type { Warning } from "@/lib/base/message/outcome";
import type { AttachmentPart, SourcePart } from "@/lib/base/message/part";
import type * as Plugin from "@/lib/base/plugin";
import type { FileRow } from "@/lib/content/files/files";
import type { QueryEmbedding, Search } from "@/lib/content/passage-search/rank";
import type { Hit } from "@/lib/content/passage-search/search-files";
import type { Draft } from "@/lib/models/prompts/draft";
import { beginsTurn } from "@/lib/models/prompts/sent-messages";

/** Gives the built-in advisors access to a reply's files and collections. */
export interface Documents {
  /** The attached files that are too long to be sent whole. */
  excerpted: FileRow[];
  /** Searches some of those, as `search` does the collections. */
  searchAmong(files: FileRow[], search: Omit<Search, "meaning">): Promise<{ hits: Hit[]; warnings: Warning[] }>;
  /** Searches the reply's collections, and returns the best hits first. Absent if the reply has no collections. */
  search?(search: Omit<Search, "meaning">): Promise<{ hits: Hit[]; warnings: Warning[] }>;
  /** The folder that the conversation is in, if that is a project. */
  projectId?: string;
  /** As `search`, for those of the project's files that are too long to be sent whole. */
  searchProject?: Documents["search"];
  /**
   * Embeds a question for vector search. Returns no `meaning` if no embedding model is set, and a `warning` instead if
   * one is set but fails.
   */
  meaningOf(question: string): Promise<{ meaning?: QueryEmbedding; warning?: Warning }>;
  /** Whether the reply's model is a small one, which needs extra reminders in its prompt. */
  isForSmallModel: boolean;
  /** The number for the first passage. Lower ones belong to other sources. */
  firstNumber(): number;
  /** Adds a cited passage to the reply. */
  cite(source: SourcePart): void;
  /** Adds a warning to the run's outcome. */
  warn(warning: Warning): void;
}

/** What Parlor's own advisors know beyond a plugin's context. */
export interface BuiltInAdvisorContext {
  preferences: Pick<Preferences, "savedInstructions" | "recall">;
  /** The summary of this branch's older messages, if there is one. */
  summary: string | undefined;
  /** Present only while a reply is being written, and not in the checks before that. */
  documents?: Documents;
  /** Whether the reply must be JSON. */
  answersInJson?: boolean;
  /** How many tokens can be added to a draft before its newest turn no longer fits. */
  room(draft: Draft): number;
}

export type Context<Params = Record<string, unknown>> = Plugin.AdvisorContext<Params> & BuiltInAdvisorContext;

/** A plugin's advisor or a built-in one. */
export interface Advisor<Params = Record<string, unknown>> extends Plugin.Advisor<Params, Draft, Context<Params>> {
  /**
   * Only built-in advisors have this, and it marks them as trusted: they get `Surroundings`, have no time limit, and
   * must never change a draft in place.
   */
  paramsSchema?: z.ZodType<Params>;
  /** False if `check` refuses nothing with these parameters, so that long texts need not be read for it. */
  mayRefuse?(params: Params): boolean;
}

/** An advisor's place in one call's chain. */
export interface ChainEntry {
  /** The advisor's name. */
  name: string;
  params: Record<string, unknown>;
  /** The last layer of settings that named the advisor. */
  source: SettingLevel;
}

export const withSystem = (draft: Draft, ...texts: string[]): Draft => ({
  ...draft,
  system: [...draft.system, ...texts],
});

/** Text that Parlor adds to a message. It is sent as it is, and is no part of what the user wrote. */
export const addition = (text: string): AttachmentPart => ({ type: "attachment", name: "", text, verbatim: true });

/**
 * Adds texts after the user's newest message. Whatever changes from turn to turn goes here: in the system message, it
 * would make the provider read the whole conversation again.
 */
export function withNotes(draft: Draft, ...texts: string[]): Draft {
  const place = draft.messages.findLastIndex(beginsTurn);
  const message = draft.messages[place];
  if (!message) return withSystem(draft, ...texts);
  if (texts.length === 0) return draft;
  const parts = [...message.parts, addition(texts.join("\n\n"))];
  return { ...draft, messages: draft.messages.with(place, { ...message, parts }) };
}
