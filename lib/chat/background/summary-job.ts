import type { Queries } from "@/db/database";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { readHistory } from "@/lib/chat/write/history";
import { findConversation } from "@/lib/conversations/conversations";
import { type BranchSummary, findSummary } from "@/lib/conversations/summaries";
import type { Model } from "@/lib/models/model";
import { transcriptLine } from "@/lib/models/prompts/sent-messages";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import type { JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { readChunks } from "@/lib/runs/request-records/chunk-store";
import { askInBackground, type BackgroundCallContext, type Setting } from "./background-call";
import { type Branch, PAGE_SIZE, readRange, Summarizer } from "./summarizer";
import { followOnPrompt, pieceSize, summarySize } from "./summary-prompts";

export interface SummaryPayload extends BackgroundCallContext, Branch {
  /** How many of the branch's messages the summary should cover. */
  messages: number;
  /**
   * Set if the leaf's request held all that the summary so far does not. `root` names its `Setting` among the
   * conversation's recorded chunks, which keeps the prompt's text out of the jobs table.
   */
  followOn?: { root: string; maxTokens: number };
}

// A job reads this many pieces unasked. They are not filled to the brim, so that is about three calls.
const PIECES_UNASKED = 2.5;

/** One call, whose prompt is the leaf's request with its reply and one more message. Undefined if that gave no summary. */
async function askAfterReply(
  payload: SummaryPayload,
  model: Model,
  base: BranchSummary | undefined,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { conversationId, leafId, followOn } = payload;
  if (!followOn) return undefined;
  const history = await readHistory({ model, config: { chain: [] } }, conversationId, leafId);
  const [stored] = await readChunks({ id: conversationId, conversationId }, [followOn.root]);
  if (!stored || history.sent?.summarized !== (base?.messages ?? 0)) return undefined;
  const { maxTokens } = followOn;
  const text = followOnPrompt(base?.text, Math.ceil(Math.min(summarySize(model), maxTokens) / 2));
  const after = { history, setting: JSON.parse(stored) as Setting };
  try {
    const answer = await askInBackground(payload, { purpose: "summary", text, maxTokens, after }, signal);
    return answer.finishReason === "stop" ? answer.text : undefined;
  } catch (error) {
    if (isParlorError(error) && ["TOKEN_LIMIT_EXCEEDED", "GENERATION_FAILED"].includes(error.code)) return undefined;
    throw error;
  }
}

/** The earliest message from which the transcript up to `end` can be read in a few calls. */
async function affordableStart(branch: Branch, model: Model, covered: number, end: number): Promise<number> {
  let left = pieceSize(model) * PIECES_UNASKED;
  for (let to = end; to > covered; to -= PAGE_SIZE) {
    for (const row of (await readRange(branch, Math.max(covered, to - PAGE_SIZE), to)).reverse()) {
      left -= estimateTokens(transcriptLine(row)) + 1;
      if (left < 0) return row.depth + 1;
    }
    // Each page takes a call of its own, however short its messages are.
    left = Math.min(left, pieceSize(model) * (PIECES_UNASKED - (end - to) / PAGE_SIZE - 1));
  }
  return covered;
}

export const summaryJob: JobType<SummaryPayload> = {
  name: "summary",
  concurrency: 2,
  maxAttempts: 2,
  retryDelayMs: 3000,
  async run(payload, job) {
    const { conversationId, leafId, messages } = payload;
    if (!(await findConversation(payload, conversationId))) return;
    const model = await resolveModel(payload.model);
    const summarizer = new Summarizer(payload, model, job);
    const findBase = (queries: Queries): Promise<BranchSummary | undefined> =>
      findSummary(queries, conversationId, leafId);
    const base = await findBase(database().query);
    const covered = base?.messages ?? 0;
    if (covered >= messages) return;
    const text = await askAfterReply(payload, model, base, job.signal);
    if (text) await summarizer.save(leafId, { text, edited: false, skipped: base?.skipped }, base, findBase);
    await summarizer.summarize(findBase, await affordableStart(payload, model, covered, messages), messages);
  },
};
