import { setImmediate as nextTurn } from "node:timers/promises";
import { z } from "zod";
import type { Queries } from "@/db/database";
import { requireAdmission } from "@/lib/access/admission";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { usageOf } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { resolveReply } from "@/lib/chat/resolve/resolve-reply";
import { requireMessage } from "@/lib/conversations/branch";
import { changeConversation, findConversation, requireConversation } from "@/lib/conversations/conversations";
import { type BranchSummary, findSummary } from "@/lib/conversations/summaries";
import type { Model } from "@/lib/models/model";
import { transcriptLine } from "@/lib/models/prompts/sent-messages";
import { priced } from "@/lib/models/providers/prices";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import type { Owner } from "@/lib/platform/actor";
import { cancelJob, type JobType, readJob } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { type BackgroundCallContext, backgroundContextOf } from "./background-call";
import { enqueueUnlessBusy } from "./schedule-summary";
import { type Branch, PAGE_SIZE, readRange, Summarizer } from "./summarizer";
import { pieceSize, summarySize, transcriptPrompt } from "./summary-prompts";

export const backlogSchema = z
  .object({
    messages: z.number().describe("How many old messages the summary has skipped, and that are still to be read."),
    model: z.string().nullable(),
    calls: z.number(),
    estimatedTokens: z.number(),
    estimatedCostUsd: z.number().nullable().describe("Null if the model has no price."),
    status: z.enum(["idle", "running", "failed"]),
    progress: z.number().describe("From 0 to 100, while it is running."),
  })
  .meta({ id: "SummaryBacklog" });

type Backlog = z.infer<typeof backlogSchema>;

/** The newest summary within the branch's first `count` messages that has skipped none. */
async function findUnbroken(queries: Queries, { conversationId, leafId }: Branch, count: number) {
  let summary = await findSummary(queries, conversationId, leafId);
  while (summary && (summary.skipped || summary.messages > count)) {
    const { parentId } = await requireMessage(queries, conversationId, summary.messageId);
    summary = await findSummary(queries, conversationId, parentId);
  }
  return summary;
}

/** Reads the skipped messages in order, and then joins their summary with the one that skipped them. */
export const backlogJob: JobType<BackgroundCallContext & Branch> = {
  name: "summary-backlog",
  concurrency: 1,
  maxAttempts: 3,
  retryDelayMs: 10_000,
  async run(payload, job) {
    const { conversationId, leafId } = payload;
    const { query } = database();
    const summarizer = new Summarizer(payload, await resolveModel(payload.model), job);
    const findNewest = (queries: Queries): Promise<BranchSummary | undefined> =>
      findSummary(queries, conversationId, leafId);
    while (await findConversation(payload, conversationId)) {
      const newest = await findNewest(query);
      if (!newest?.skipped) return;
      const { to } = newest.skipped;
      await summarizer.summarize((queries) => findUnbroken(queries, payload, to), 0, to);
      const earlier = await findUnbroken(query, payload, to);
      if (!earlier) return;
      const text = await summarizer.extend(earlier.text, `A summary of the later messages:\n${newest.text}`);
      await summarizer.save(newest.messageId, { text, edited: false }, newest, findNewest);
    }
  },
};

/** Counts the calls as `Summarizer` will make them, with a summary of full size going into and out of each. */
async function estimate(branch: Branch, model: Model, from: number, to: number) {
  const piece = pieceSize(model);
  let calls = 1;
  let transcript = 0;
  let left = 0;
  let inPiece = 0;
  for (let start = from; start < to; start += PAGE_SIZE) {
    for (const row of await readRange(branch, start, Math.min(to, start + PAGE_SIZE))) {
      const tokens = estimateTokens(transcriptLine(row)) + 1;
      if (tokens > left || inPiece === PAGE_SIZE) {
        calls += Math.ceil(tokens / piece);
        left = piece;
        inPiece = 0;
      }
      transcript += tokens;
      left -= tokens;
      inPiece++;
    }
    await nextTurn();
  }
  const written = calls * summarySize(model);
  const read = (transcript + calls * estimateTokens(transcriptPrompt("", "", 0))) * (model.tokenScale ?? 1) + written;
  const { totalTokens, estimatedCostUsd } = priced(usageOf(Math.ceil(read), written), model.price);
  return { calls, estimatedTokens: totalTokens ?? 0, estimatedCostUsd };
}

export async function readBacklog(actor: Owner, conversationId: string): Promise<Backlog> {
  const { query } = database();
  const conversation = await requireConversation(actor, conversationId);
  const { leafId, summaryJobId } = conversation;
  const skipped = (await findSummary(query, conversationId, leafId))?.skipped;
  const none = { messages: 0, model: null, calls: 0, estimatedTokens: 0, estimatedCostUsd: 0, progress: 0 };
  if (!skipped || !leafId) return { ...none, status: "idle" };
  const branch = { conversationId, leafId };
  const { model } = await resolveReply(actor, { requestId: "", tools: [], ownSchema: true }, conversation);
  const from = (await findUnbroken(query, branch, skipped.to))?.messages ?? 0;
  const job = summaryJobId ? await readJob(summaryJobId) : undefined;
  const own = job?.type === backlogJob.name ? job : undefined;
  const isRunning = own?.status === "queued" || own?.status === "running";
  const ended = own?.status === "dead" ? "failed" : "idle";
  return {
    // The last call, which joins the two summaries, may be all that is left.
    messages: Math.max(1, skipped.to - from),
    model: model.id,
    // It is asked for often while it runs, and the price matters only before.
    ...(isRunning
      ? { calls: 0, estimatedTokens: 0, estimatedCostUsd: null }
      : await estimate(branch, model, from, skipped.to)),
    status: isRunning ? "running" : ended,
    progress: isRunning ? own.progress : 0,
  };
}

export async function startBacklog(actor: Owner, conversationId: string, requestId: string): Promise<void> {
  const conversation = await requireConversation(actor, conversationId);
  const resolved = await resolveReply(actor, { requestId, tools: [], ownSchema: true }, conversation);
  await database().transaction(async (transaction) => {
    const { leafId } = await changeConversation(transaction, actor, conversationId);
    await requireAdmission(transaction, actor, resolved.model.id);
    if (!leafId || !(await findSummary(transaction, conversationId, leafId))?.skipped)
      throw new ParlorError("CONFLICT", "This conversation's summary has skipped no messages.");
    const payload = { ...backgroundContextOf(resolved, conversationId), leafId };
    if (!(await enqueueUnlessBusy(transaction, backlogJob, payload)))
      throw new ParlorError("CONFLICT", "A summary of this conversation is being written. Try again when it is done.");
  });
}

/** What has been read so far is kept, and a later start goes on from there. */
export async function cancelBacklog(actor: Owner, conversationId: string): Promise<void> {
  const { summaryJobId } = await requireConversation(actor, conversationId);
  const job = summaryJobId ? await readJob(summaryJobId) : undefined;
  if (job?.type === backlogJob.name) await cancelJob(job.id);
}
