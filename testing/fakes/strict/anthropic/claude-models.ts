import type { MockModel } from "../dialect.ts";

export const CLAUDE_CATALOG = "@ai-sdk/anthropic/src/anthropic-model-catalog.ts";

export interface Claude extends MockModel {
  thinkingTypes: string[];
  /**
   * From 5.5 on, a model thinks unasked, hides the text unless asked, binds it to what came before, and takes neither
   * sampling options nor a forced tool.
   */
  bindsThinking?: boolean;
  takesPrefill?: boolean;
  minimumCached: number;
}

const current = {
  window: 1_000_000,
  maxOutput: 128_000,
  efforts: ["low", "medium", "high", "xhigh", "max"],
  bindsThinking: true,
  minimumCached: 512,
};

export const claudeModels: Claude[] = [
  { ...current, id: "claude-sonnet-5-5", thinkingTypes: ["adaptive", "between_tools"] },
  { ...current, id: "claude-opus-5-5", thinkingTypes: ["adaptive"] },
  {
    id: "claude-sonnet-4-6",
    window: 1_000_000,
    maxOutput: 128_000,
    efforts: ["low", "medium", "high", "max"],
    thinkingTypes: ["adaptive", "enabled", "disabled"],
    minimumCached: 1024,
  },
  {
    id: "claude-haiku-4-5-20251001",
    window: 200_000,
    maxOutput: 64_000,
    thinkingTypes: ["enabled", "disabled"],
    takesPrefill: true,
    minimumCached: 4096,
  },
];
