import type { FileRow } from "@/lib/content/files/files";
import { type MessageRow, readBranch } from "@/lib/conversations/branch";
import { type BranchSummary, findSummary } from "@/lib/conversations/summaries";
import { type Entry, tokensOfAll } from "@/lib/models/prompts/entries";
import { database } from "@/lib/platform/storage/database";
import type { Call } from "./resolve-reply";

/** What a reply follows. */
export interface History {
  entries: Entry[];
  /** How many messages there are above `entries`. */
  unread: number;
  conversationId?: string;
  summary?: BranchSummary;
  /** The attached files that are too long to be sent whole. */
  excerpted?: FileRow[];
}

const PAGE_SIZE = 100;

export const wantsSummary = ({ plan }: Pick<Call, "plan">): boolean =>
  plan.chain.some(({ name, params }) => name === "memory" && params.summary);

/** Reads upwards only until there is more than the window holds, so a turn costs the same in a long chat. */
export async function readHistory(call: Call, conversationId: string, leafId: string | null): Promise<History> {
  const { query } = database();
  const { messages: most = Infinity, tokens: mostTokens = Infinity } = call.plan.window ?? {};
  let rows: MessageRow[] = [];
  let tokens = 0;
  for (let next = leafId; next;) {
    const page = await readBranch(query, next, Math.min(PAGE_SIZE, most));
    rows = [...page, ...rows];
    tokens += tokensOfAll(page);
    const enough = tokens > Math.min(call.model.contextSize, mostTokens) || rows.length >= most;
    next = enough && rows.some(({ role }) => role === "user") ? null : (page[0]?.parentId ?? null);
  }
  return {
    entries: rows.map(({ role, parts }) => ({ role, parts })),
    unread: rows[0]?.depth ?? 0,
    conversationId,
    summary: wantsSummary(call) ? await findSummary(query, conversationId, leafId, rows.at(-1)?.depth) : undefined,
  };
}
