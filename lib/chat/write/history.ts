import type { Message } from "@/lib/base/message/message";
import type { SourcePart } from "@/lib/base/message/part";
import type { PromptState } from "@/lib/base/message/prompt-state";
import type { ReplyConfig, ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import type { FileRow } from "@/lib/content/files/files";
import { type MessageRow, readBranchPage } from "@/lib/conversations/branch";
import { type BranchSummary, findSummary } from "@/lib/conversations/summaries";
import { tokensOfAll } from "@/lib/models/prompts/sent-messages";
import { database } from "@/lib/platform/storage/database";
import { earlierFileIds } from "./earlier-files";

/** What a prompt says of a file's tables. */
export interface TableBrief {
  /** Goes with the file's text or, if the model can query them and they are long, in its place. */
  description?: string;
  toolName?: string;
  replacesText: boolean;
}

/** The messages that come before a reply. */
export interface History {
  /** Oldest first. In a long conversation, only the newest messages. */
  messages: Message[];
  /** How many earlier messages of the branch were not loaded into `messages`. */
  unread: number;
  /** Absent for a standalone reply. */
  conversationId?: string;
  /** The id of the message before the first of `messages`. */
  firstParentId?: string | null;
  /** The branch's newest summary. Absent if there is none, or the memory advisor does not use summaries. */
  summary?: BranchSummary;
  /** The documents that were attached to the messages that were not loaded, oldest first. */
  earlierFileIds?: string[];
  /** The attached files that are too long to be sent whole. Set by `openFiles`. */
  excerpted?: FileRow[];
  /** The messages as they were before `openFiles` put their files in. */
  unopened?: Message[];
  /** Set by `openProjectFiles`: the project's files that are sent whole, as sources, and those that are too long. */
  project?: { sources: SourcePart[]; searched: FileRow[] };
  /** Whether the text of any attached file is sent whole. Set by `openFiles`. */
  hasWholeTexts?: boolean;
  /** What the model is told of each file's tables, by the file's id. Set by `openTables`. */
  tables?: Map<string, TableBrief>;
  /** What the branch's last request was like. */
  sent?: PromptState;
}

type Reader = { model: ResolvedReply["model"]; config: Pick<ReplyConfig, "chain" | "window"> };

const PAGE_SIZE = 100;
const PAGE_BYTES = 250_000;

export const wantsSummary = ({ config }: Reader): boolean =>
  config.chain.some(({ name, params }) => name === "memory" && params.summary);

const lastSent = (rows: MessageRow[]): PromptState | undefined =>
  rows.findLast(({ outcome }) => outcome?.prompt)?.outcome?.prompt;

/**
 * Reads back from the leaf only until the window is exceeded, or up to a cut that is held, so that a turn costs no more
 * in a long chat.
 */
export async function readHistory(resolved: Reader, conversationId: string, leafId: string | null): Promise<History> {
  const { query } = database();
  const { messages: most = Infinity, tokens: mostTokens = Infinity } = resolved.config.window ?? {};
  const windowTokens = Math.min(resolved.model.contextSize, mostTokens);
  let rows: MessageRow[] = [];
  let tokens = 0;
  for (let next = leafId; next;) {
    const page = await readBranchPage(query, next, Math.min(PAGE_SIZE, most), { maxBytes: PAGE_BYTES });
    rows = [...page, ...rows];
    tokens += tokensOfAll(page);
    const sent = most === Infinity ? lastSent(rows) : undefined;
    const isAtCut = sent && sent.windowTokens >= windowTokens && (page[0]?.depth ?? 0) <= sent.leftOut;
    const enough = isAtCut || tokens > windowTokens || rows.length >= most;
    const isDone = enough && rows.some(({ role }) => role === "user");
    next = isDone ? null : (page[0]?.parentId ?? null);
  }
  return {
    messages: rows.map(({ role, parts, createdAt }) => ({ role, parts, createdAt })),
    firstParentId: rows[0]?.parentId,
    unread: rows[0]?.depth ?? 0,
    conversationId,
    earlierFileIds: most === Infinity ? await earlierFileIds(conversationId, rows) : [],
    sent: lastSent(rows),
    summary: wantsSummary(resolved) ? await findSummary(query, conversationId, leafId, rows.at(-1)?.depth) : undefined,
  };
}
