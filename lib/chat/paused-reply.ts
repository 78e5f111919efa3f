import type { Message } from "@/lib/base/message/message";
import type { ReplyConfig } from "./resolve/resolve-reply";
import type { Progress } from "./write/writing";

/** Where a reply stands: in a conversation, or after messages that only its call knows. A waiting run stores this. */
export type Place = ConversationPlace | { entries: Message[] };

export interface ConversationPlace {
  conversationId: string;
  messageId: string;
  parentId: string | null;
  wantsTitle: boolean;
}

/** All that a reply needs to go on after an approval. */
export interface PausedReply {
  config: ReplyConfig;
  place: Place;
  progress: Progress;
}

/** What a waiting run stores, under the names that were released. It only ever gains optional fields. */
interface StoredPause extends Omit<PausedReply, "config"> {
  plan: Omit<ReplyConfig, "toolConfig"> & { toolPlan?: ReplyConfig["toolConfig"] };
}

export function storePause({ config: { toolConfig, ...config }, place, progress }: PausedReply): StoredPause {
  return {
    plan: { ...config, toolPlan: toolConfig },
    place,
    progress: { ...progress, shared: storable(progress.shared) },
  };
}

export function restorePause(stored: unknown): PausedReply {
  const { plan, place, progress } = stored as StoredPause;
  const { toolPlan, ...config } = plan;
  return { config: { ...config, toolConfig: toolPlan }, place, progress };
}

/** Advisors may put anything into `shared`. What is not JSON is left out. */
function storable(shared: Progress["shared"]): Progress["shared"] {
  const kept = Object.entries(shared).flatMap(([name, value]) => {
    try {
      return [[name, JSON.parse(JSON.stringify(value))] as const];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(kept);
}
