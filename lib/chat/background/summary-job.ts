import type { Queries } from "@/db/database";
import type { Summary } from "@/lib/base/domain/steering";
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
  /** Set if the branch came with more messages than any request has held, as an import does. */
  isCatchUp?: boolean;
  /** How many jobs failed just before this one, and how many messages its branch has. See `readBackoff`. */
  backoff?: { failures: number; branchLength: number };
}

// A chat that grew here has at most a window and a long reply to summarize, and that is always read.
const WINDOWS_UNASKED = 1.5;
// Of anything longer, a job reads this many pieces. They are not filled to the brim, so that is about three calls.
const PIECES_UNASKED = 2.5;

/** One call, whose prompt is the leaf's request with its reply and one more message. Undefined if that gave no summary. */
async function askAfterReply(
  payload: SummaryPayload,
  model: Model,
  base: BranchSummary | undefined,
  signal: AbortSignal,
): Promise<Summary | undefined> {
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
    if (answer.finishReason !== "stop" || !answer.text) return undefined;
    const hasReadSkipped = base?.skipped && history.sent.leftOut <= base.skipped.from;
    return { text: answer.text, edited: false, skipped: hasReadSkipped ? undefined : base?.skipped };
  } catch (error) {
    if (isParlorError(error) && ["TOKEN_LIMIT_EXCEEDED", "GENERATION_FAILED"].includes(error.code)) return undefined;
    throw error;
  }
}

/** The earliest message from which the transcript up to `end` has at most `tokens`, in at most `pages` pages. */
async function startWithin(
  branch: Branch,
  covered: number,
  end: number,
  tokens: number,
  pages: number,
): Promise<number> {
  const earliest = Math.max(covered, end - pages * PAGE_SIZE);
  let left = tokens;
  for (let to = end; to > earliest; to -= PAGE_SIZE) {
    for (const row of (await readRange(branch, Math.max(earliest, to - PAGE_SIZE), to)).reverse()) {
      left -= estimateTokens(transcriptLine(row)) + 1;
      if (left < 0) return row.depth + 1;
    }
  }
  return earliest;
}

/** Where the transcript is read from without the user being asked. */
async function affordableStart(payload: SummaryPayload, model: Model, covered: number): Promise<number> {
  const { messages, isCatchUp } = payload;
  const usual = model.contextSize * WINDOWS_UNASKED;
  if (!isCatchUp && (await startWithin(payload, covered, messages, usual, Infinity)) === covered) return covered;
  // Each page takes a call of its own, however short its messages are.
  return startWithin(payload, covered, messages, pieceSize(model) * PIECES_UNASKED, Math.floor(PIECES_UNASKED));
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
    const summary = await askAfterReply(payload, model, base, job.signal);
    if (summary) await summarizer.save(leafId, summary, base, findBase);
    await summarizer.summarize(findBase, await affordableStart(payload, model, covered), messages);
  },
};
