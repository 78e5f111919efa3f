import type { Message } from "@/lib/base/message/message";
import type { ReplyConfig } from "./resolve/resolve-reply";
import type { Progress } from "./write/writing";

/**
 * Where a reply belongs: in a conversation, or after messages that the caller supplied. A waiting run stores this, so
 * the key `entries` must not be renamed.
 */
export type Place = ConversationPlace | { entries: Message[] };

/** The position of a reply in a conversation. */
export interface ConversationPlace {
  conversationId: string;
  /** The message that holds the reply. */
  messageId: string;
  /** The message that the reply follows. The history is read upwards from there. */
  parentId: string | null;
  /** Whether to enqueue a title job when the reply completes. */
  wantsTitle: boolean;
}

/** Everything that a reply needs to resume after an approval. */
export interface PausedReply {
  config: ReplyConfig;
  place: Place;
  progress: Progress;
}

/** The stored form of PausedReply. Existing rows use these key names, so only ever add optional fields. */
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

/** Advisors may put anything into `shared`, so drop the values that cannot be serialized as JSON. */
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
