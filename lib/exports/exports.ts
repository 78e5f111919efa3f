import { setImmediate as nextTurn } from "node:timers/promises";
import { and, isNull } from "drizzle-orm";
import { ownedBy, type Owner } from "@/lib/accounts/actor";
import { findConversation, requireConversation } from "@/lib/conversations/conversations";
import { listFolders } from "@/lib/conversations/folders";
import { keepHeapSmall } from "@/lib/process/frugal-heap";
import { database } from "@/lib/storage/database";
import { writeMarkdown } from "./markdown";
import { writePlainText } from "./plain-text";
import { type ConversationRecord, readRecord, writeJson } from "./record";

export interface ExportedFile {
  name: string;
  body: string;
  modifiedAt: Date;
}

const formats = {
  md: { mediaType: "text/markdown", write: writeMarkdown },
  json: { mediaType: "application/json", write: writeJson },
  html: {
    mediaType: "text/html",
    write: async (record: ConversationRecord) => (await import("./html")).writeHtml(record),
  },
  txt: { mediaType: "text/plain", write: writePlainText },
};

export type ExportFormat = keyof typeof formats;
export const exportFormats = Object.keys(formats) as [ExportFormat, ...ExportFormat[]];

export async function exportConversation(
  actor: Owner,
  id: string,
  format: ExportFormat,
): Promise<{ name: string; mediaType: string; body: string }> {
  const record = await readRecord(await requireConversation(actor, id), await listFolders(actor));
  const { mediaType, write } = formats[format];
  return {
    name: `${fileStem(record.conversation.title)}.${format}`,
    mediaType: `${mediaType}; charset=utf-8`,
    body: await write(record),
  };
}

/** Everything but the trash as JSON and as Markdown, one conversation in memory at a time. */
export async function* exportHistory(
  actor: Owner,
  progress?: (done: number, total: number) => void,
): AsyncGenerator<ExportedFile> {
  const {
    query,
    tables: { conversations },
  } = database();
  const folders = await listFolders(actor);
  // The ids come first, because a turn in the meantime moves a conversation within any order by time.
  const listed = await query
    .select({ id: conversations.id })
    .from(conversations)
    .where(and(ownedBy(actor, conversations), isNull(conversations.deletedAt)));
  const release = keepHeapSmall();
  try {
    for (const [index, { id }] of listed.entries()) {
      const conversation = await findConversation(actor, id);
      if (!conversation) continue;
      const record = await readRecord(conversation, folders);
      const stem = `${conversation.createdAt.toISOString().slice(0, 10)} ${fileStem(conversation.title)} ${id.slice(-8)}`;
      yield { name: `json/${stem}.json`, body: writeJson(record), modifiedAt: conversation.updatedAt };
      yield { name: `markdown/${stem}.md`, body: writeMarkdown(record), modifiedAt: conversation.updatedAt };
      progress?.(index + 1, listed.length);
      await nextTurn();
    }
  } finally {
    release();
  }
}

/** A title as a file name that Windows, macOS and Linux all take. */
export function fileStem(title: string): string {
  const cleaned = title.toWellFormed().replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069<>:"/\\|?*]+/gu, " ");
  const stem = [...cleaned]
    .slice(0, 50)
    .join("")
    .replace(/^[ .]+|[ .]+$/g, "");
  return /^(con|prn|aux|nul|com\d|lpt\d|)$/i.test(stem) ? `chat ${stem}`.trim() : stem;
}
