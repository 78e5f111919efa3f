import { asc, eq } from "drizzle-orm";
import type { Owner } from "@/lib/accounts/actor";
import { readBranch } from "@/lib/conversations/branch";
import { type ConversationRow, requireConversation, toConversation } from "@/lib/conversations/conversations";
import { publicMessage } from "@/lib/conversations/public-message";
import { partsSoFar } from "@/lib/runs/runs";
import { database } from "@/lib/storage/database";
import { writeMarkdown } from "./markdown";

export interface Download {
  name: string;
  mediaType: string;
  body: string;
}

const formats = {
  md: {
    mediaType: "text/markdown",
    write: async (conversation: ConversationRow) =>
      writeMarkdown(conversation.title, (await readBranch(database().query, conversation.leafId)).map(publicMessage)),
  },
  json: { mediaType: "application/json", write: writeJson },
};

export type ExportFormat = keyof typeof formats;
export const exportFormats = Object.keys(formats) as [ExportFormat, ...ExportFormat[]];

export async function exportConversation(actor: Owner, id: string, format: ExportFormat): Promise<Download> {
  const conversation = await requireConversation(actor, id);
  const { mediaType, write } = formats[format];
  return { name: `${fileStem(conversation.title)}.${format}`, mediaType, body: await write(conversation) };
}

/** Every version of every message, each after its parent. `leafId` ends the current branch. */
async function writeJson(conversation: ConversationRow): Promise<string> {
  const {
    query,
    tables: { messages },
  } = database();
  const rows = await query
    .select()
    .from(messages)
    .where(eq(messages.conversationId, conversation.id))
    .orderBy(asc(messages.depth), asc(messages.createdAt), asc(messages.id));
  for (const row of rows)
    if (row.status === "streaming" && row.runId) row.parts = await partsSoFar(query, row.runId, row.parts);
  const file = {
    format: "parlor-conversation",
    version: 1,
    ...toConversation(conversation),
    leafId: conversation.leafId,
    messages: rows.map((row) => ({ ...publicMessage(row), parts: row.parts })),
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}

/** A title as a file name that Windows, macOS and Linux all take. */
function fileStem(title: string): string {
  const cleaned = title.toWellFormed().replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069<>:"/\\|?*]+/gu, " ");
  const stem = [...cleaned]
    .slice(0, 60)
    .join("")
    .replace(/^[ .]+|[ .]+$/g, "");
  return /^(con|prn|aux|nul|com\d|lpt\d|)$/i.test(stem) ? `chat ${stem}`.trim() : stem;
}
