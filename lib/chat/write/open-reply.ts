import { type Owner, ownerOf } from "@/lib/platform/actor";
import type { OpenReply } from "@/lib/steering/tools/tool";
import type { Writing } from "./writing";

export const ownerOfReply = ({ resolved }: Writing): Owner => ({ ...ownerOf(resolved.config.user), via: resolved.via });

export function openReplyOf({ run, emit }: Writing, room: number): OpenReply {
  return { parts: () => run.log.since(0), emit, warn: (warning) => void run.warnings.push(warning), room };
}
