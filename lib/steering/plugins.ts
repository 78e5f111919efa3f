import type { Advisor, Tool } from "@/lib/base/plugin";
import { slot } from "@/lib/base/process/slot";

/** The advisors and tools that were loaded from plugin modules. */
export interface Plugins {
  advisors: Advisor[];
  tools: Tool[];
  /** One sentence for each module that could not be used. */
  problems: string[];
}

export const pluginsSlot = slot<Plugins>("plugins");

export const plugins = (): Plugins => pluginsSlot.find() ?? { advisors: [], tools: [], problems: [] };
