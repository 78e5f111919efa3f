import type { z } from "zod";
import type { SettingLevel } from "@/lib/base/domain/request-record";
import type { Preferences } from "@/lib/base/domain/steering";
import type { Warning } from "@/lib/base/message/outcome";
import type { SourcePart } from "@/lib/base/message/part";
import type * as Plugin from "@/lib/base/plugin";
import type { FileRow } from "@/lib/content/files/files";
import type { Meaning, Search } from "@/lib/content/passage-search/rank";
import type { Hit } from "@/lib/content/passage-search/search-files";
import type { Draft } from "@/lib/models/prompts/draft";

export interface Documents {
  /** The attached files that are too long to be sent whole. */
  excerpted: FileRow[];
  /** Searches the call's collections. Absent if it has none. */
  search?(search: Omit<Search, "meaning">): Promise<{ hits: Hit[]; warnings: Warning[] }>;
  meaningOf(question: string): Promise<{ meaning?: Meaning; warning?: Warning }>;
  isForSmallModel: boolean;
  cite(source: SourcePart): void;
  warn(warning: Warning): void;
}

/** What Parlor's own advisors know beyond a plugin's context. */
export interface Surroundings {
  preferences: Pick<Preferences, "savedInstructions" | "recall">;
  /** The summary of this branch's older messages. */
  summary: string | undefined;
  /** Only while a reply is written. */
  documents?: Documents;
  /** How many tokens can be added to a draft before its newest turn no longer fits. */
  room(draft: Draft): number;
}

export type Context<Params = Record<string, unknown>> = Plugin.AdvisorContext<Params> & Surroundings;

export interface Advisor<Params = Record<string, unknown>> extends Plugin.Advisor<Params, Draft, Context<Params>> {
  /** Only Parlor's own have this. They also never change a draft in place. */
  paramsSchema?: z.ZodType<Params>;
}

/** An advisor's place in one call's chain. */
export interface Link {
  name: string;
  params: Record<string, unknown>;
  source: SettingLevel;
}

export const withSystem = (draft: Draft, ...texts: string[]): Draft => ({
  ...draft,
  system: [...draft.system, ...texts],
});
