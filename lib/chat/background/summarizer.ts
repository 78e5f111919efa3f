import { eq } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { recordEvent } from "@/lib/access/audit/audit";
import type { Summary } from "@/lib/base/domain/steering";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { textMessage } from "@/lib/base/message/message";
import { cutToTokens, estimateTokens } from "@/lib/base/text/estimate-tokens";
import { withoutCutEnd } from "@/lib/base/text/whole-words";
import { type MessageRow, readBranch, requireMessage } from "@/lib/conversations/branch";
import { changeConversation, findConversation } from "@/lib/conversations/conversations";
import type { BranchSummary } from "@/lib/conversations/summaries";
import type { Model } from "@/lib/models/model";
import { MAX_PLAINNESS, simplified } from "@/lib/models/prompts/plain-history";
import { transcriptLine } from "@/lib/models/prompts/sent-messages";
import { isRefusal } from "@/lib/models/transport/provider-failure";
import { ownerOf } from "@/lib/platform/actor";
import type { JobContext } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { askInBackground, type BackgroundCallContext } from "./background-call";
import { pieceSize, summaryMaxTokens, summarySize, transcriptPrompt } from "./summary-prompts";

/** The branch of a conversation that ends at `leafId`. */
export interface Branch {
  conversationId: string;
  leafId: string;
}

/** Finds the summary that the next one builds on. */
type FindBase = (queries: Queries) => Promise<BranchSummary | undefined>;

const MIN_PIECE_TOKENS = 100;
export const PAGE_SIZE = 200;

/** A branch's messages from `from` up to `to`, counted from 0. */
export async function readRange({ conversationId, leafId }: Branch, from: number, to: number): Promise<MessageRow[]> {
  const { query } = database();
  const { depth } = await requireMessage(query, conversationId, leafId);
  return readBranch(query, leafId, to - from, depth + 1 - to);
}

/**
 * The leading messages that fit in `tokens`, as one piece. If even the first does not fit, that message alone, split
 * into several pieces.
 */
function nextPieces(rows: MessageRow[], tokens: number, plainness: number): { pieces: string[]; last: MessageRow } {
  let left = tokens;
  // The last turn is never simplified, so one is added.
  const lines = simplified([...rows, textMessage("user", "")], plainness)
    .slice(0, -1)
    .map(transcriptLine);
  const count = lines.findIndex((line) => {
    left -= estimateTokens(line) + 1;
    return left < 0;
  });
  if (count !== 0) {
    const taken = count === -1 ? rows.length : count;
    return { pieces: [lines.slice(0, taken).join("\n\n")], last: rows[taken - 1] as MessageRow };
  }
  const pieces: string[] = [];
  for (let rest = lines[0] ?? ""; rest; rest = rest.slice(pieces.at(-1)?.length)) {
    const piece = cutToTokens(rest, tokens);
    const wholeWords = piece === rest ? piece : withoutCutEnd(piece);
    pieces.push(wholeWords || piece);
  }
  return { pieces, last: rows[0] as MessageRow };
}

/** Summarizes a branch from its transcript, a piece at a time, each call building on the one before. */
export class Summarizer {
  private pieceTokens: number;
  /** Rises once the provider has refused a transcript. */
  private plainness = 0;

  constructor(
    private readonly context: BackgroundCallContext & Branch,
    private readonly model: Model,
    private readonly job: JobContext,
  ) {
    this.pieceTokens = pieceSize(model);
  }

  /** Reads the messages from `start`, or from the end of the base, up to `end`. It saves after each piece. */
  async summarize(findBase: FindBase, start: number, end: number): Promise<void> {
    const { context } = this;
    let first: number | undefined;
    while (await findConversation(context, context.conversationId)) {
      const base = await findBase(database().query);
      const covered = base?.messages ?? 0;
      const from = Math.max(covered, start);
      if (from >= end) return;
      first ??= from;
      await this.job.progress(((from - first) * 100) / (end - first));
      const rows = await readRange(context, from, Math.min(end, from + PAGE_SIZE));
      const { pieces, last } = nextPieces(rows, this.pieceTokens, this.plainness);
      const text = await this.extendByAll(base?.text, pieces);
      const skipped = from > covered ? { from: base?.skipped?.from ?? covered, to: from } : base?.skipped;
      if (text) await this.save(last.id, { text, edited: false, skipped }, base, findBase);
    }
  }

  /** One call: the summary of `before` and `piece` together. */
  async extend(before: string | undefined, piece: string, isSecondTry = false): Promise<string> {
    const words = Math.ceil(summarySize(this.model) / (isSecondTry ? 4 : 2));
    const text = transcriptPrompt(before, piece, words);
    const question = { purpose: "summary", text, maxTokens: summaryMaxTokens(this.model) } as const;
    const answer = await askInBackground(this.context, question, this.job.signal);
    if (answer.finishReason === "length" && !isSecondTry) return this.extend(before, piece, true);
    if (!answer.text || answer.finishReason !== "stop") throw new Error("The model wrote no whole summary.");
    return answer.text;
  }

  /** Saves nothing if the user has edited `base` meanwhile, so that the work is done again from their text. */
  async save(messageId: string, summary: Summary, base: Summary | undefined, findBase: FindBase): Promise<void> {
    const { context } = this;
    const { conversationId } = context;
    const { messages } = database().tables;
    if (!(await findConversation(context, conversationId))) return;
    await database().transaction(async (transaction) => {
      await changeConversation(transaction, context, conversationId);
      if ((await findBase(transaction))?.text !== base?.text) return;
      await transaction.update(messages).set({ summary }).where(eq(messages.id, messageId));
      await recordEvent(ownerOf(context), "summary.written", { target: conversationId }, transaction);
    });
  }

  /** Undefined if the pieces were refused. The next ones are then half the size, or lack what got no answer. */
  private async extendByAll(before: string | undefined, pieces: string[]): Promise<string | undefined> {
    let text = before;
    try {
      for (const piece of pieces) text = await this.extend(text, piece);
      return text;
    } catch (error) {
      const wasTooLong = isParlorError(error) && error.code === "TOKEN_LIMIT_EXCEEDED";
      if (isRefusal(error) && this.plainness < MAX_PLAINNESS) {
        this.plainness = Math.max(this.plainness + 1, MAX_PLAINNESS - 1);
        return undefined;
      }
      if (!wasTooLong || this.pieceTokens < MIN_PIECE_TOKENS) throw error;
      this.pieceTokens = Math.floor(Math.min(this.pieceTokens, estimateTokens(pieces[0] ?? "")) / 2) + 1;
      return undefined;
    }
  }
}
