import { eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { fenced } from "@/lib/base/markdown/fenced";
import type { Outcome } from "@/lib/base/message/outcome";
import type { NewMessage } from "@/lib/conversations/insert-messages";
import type { Analysis } from "@/lib/features/extraction/analysis";
import { database } from "@/lib/platform/storage/database";
import type { TaskRow } from "./task-row";

/** A message's content, before it has an id and a place in a conversation. */
export type MessageContent = Pick<NewMessage, "role" | "parts" | "model" | "runId" | "outcome">;
type Given = { prompt?: string; messages?: { role: string; content?: unknown }[]; parameters?: object };
type Result = { runId?: string; output?: string; data?: unknown } & Pick<Outcome, "usage"> &
  Partial<Pick<Outcome, "warnings">>;

export const says = (role: MessageContent["role"], text: string): MessageContent => ({
  role,
  parts: [{ type: "text", text }],
});

function questionOf({ title, input }: TaskRow): string {
  const { prompt, messages, parameters = {} } = input as Given;
  const asked = prompt ?? messages?.findLast(({ role }) => role === "user")?.content;
  return [
    typeof asked === "string" ? asked : title,
    ...Object.entries(parameters).map((entry) => entry.join(": ")),
  ].join("\n\n");
}

/** An analysis as Markdown. It has no headings, because they might not be in the language that the model wrote in. */
function analysisText({ summary, keyPoints, answers }: Analysis): string {
  const points = keyPoints.map((point) => `- ${point}`).join("\n");
  const answered = answers.map(({ question, answer }) => `> ${question}\n\n${answer ?? "–"}`);
  return [summary, points, ...answered].filter(Boolean).join("\n\n");
}

/** A completed task as a question and its reply. */
export async function exchangeOf(transaction: Transaction, task: TaskRow): Promise<MessageContent[]> {
  const { runs } = database().tables;
  const { type, result } = task;
  const question = says("user", questionOf(task));
  const { runId = "", output, data, usage, warnings = [] } = result as Result;
  const [run] = type === "generate" ? await transaction.select().from(runs).where(eq(runs.id, runId)) : [];
  if (run)
    return [question, { role: "assistant", parts: run.parts ?? [], model: run.model, runId, outcome: run.outcome }];
  let prose: string | undefined;
  if (type === "analyze") prose = analysisText(result as Analysis);
  else if (data === undefined) prose = output;
  const outcome: Outcome = { finishReason: "stop", error: null, usage, warnings, firstTokenMs: null, durationMs: null };
  return [
    question,
    { ...says("assistant", prose ?? fenced(JSON.stringify(data ?? result, null, 2), "json")), outcome },
  ];
}
