import type { z } from "zod";
import type { Source } from "@/db/schema/record-types";
import type { Part } from "@/db/schema/reply-types";
import type { ModelOptions, Preferences } from "@/db/schema/steering-types";
import type * as Plugin from "@/lib/plugins/plugin";

export type Draft = Plugin.Prompt<Part, ModelOptions>;

/** What Parlor's own advisors know beyond a plugin's context. */
export interface Surroundings {
  preferences: Pick<Preferences, "savedInstructions" | "recall">;
  /** The summary of this branch's older messages. */
  summary: string | undefined;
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
  source: Source;
}

export const withSystem = (draft: Draft, ...texts: string[]): Draft => ({
  ...draft,
  system: [...draft.system, ...texts],
});
