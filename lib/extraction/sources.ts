import type { ExtractionLabel, RowInput } from "@/db/schema/extraction-types";
import type { Owner } from "@/lib/accounts/actor";
import { titleFromPrompt } from "@/lib/chat/titles";
import { readBranch, requireMessage } from "@/lib/conversations/branch";
import { requireConversation } from "@/lib/conversations/conversations";
import { ParlorError } from "@/lib/errors/parlor-error";
import { readFileText } from "@/lib/files/files";
import { sentParts, transcriptLine } from "@/lib/prompts/entries";
import { visibleText } from "@/lib/replies/parts";
import { database } from "@/lib/storage/database";
import type { Table } from "@/lib/tables/table";
import { MAX_TEXT_LENGTH, type StartInput, TEXT_LIMIT } from "./extraction-input";

export type Source = Omit<ExtractionLabel, "schemaName"> & { rows: RowInput[] };

export async function readConversationText(actor: Owner, conversationId: string, messageId?: string): Promise<string> {
  const { query } = database();
  const { leafId } = await requireConversation(actor, conversationId);
  if (messageId) return visibleText(sentParts((await requireMessage(query, conversationId, messageId)).parts));
  return (await readBranch(query, leafId)).map(transcriptLine).join("\n\n");
}

export async function readFileTable(
  actor: Owner,
  fileId: string,
  headerRow?: number,
): Promise<Table & { name: string }> {
  const file = await readFileText(actor, fileId);
  return { name: file.name, ...(await (await import("@/lib/tables/read-table")).readTable(file, headerRow)) };
}

async function batchOf(
  actor: Owner,
  fileId: string,
  { column, headerRow }: NonNullable<StartInput["batch"]>,
): Promise<Source> {
  const { name, columns, rows } = await readFileTable(actor, fileId, headerRow);
  const place = columns.includes(column ?? "")
    ? columns.indexOf(column ?? "")
    : columns.findIndex((each) => each.toLowerCase() === column?.trim().toLowerCase());
  if (column && place === -1)
    throw new ParlorError(
      "INVALID_PARAMETER",
      `batch.column: The file has no column "${column}". It has: ${columns.slice(0, 50).join(", ").slice(0, 1000)}.`,
    );
  const textOf = (cells: string[]): string =>
    place >= 0 || columns.length === 1
      ? (cells[Math.max(0, place)] ?? "")
      : cells.flatMap((cell, index) => (cell ? `${columns[index]}: ${cell}` : [])).join("\n");
  return { title: name, columns, rows: rows.map((cells) => ({ text: textOf(cells), cells })) };
}

async function sourceOf(actor: Owner, { text, fileId, conversationId, messageId, batch }: StartInput): Promise<Source> {
  const given = [text, fileId, conversationId].filter(Boolean).length;
  if (given === 0) throw new ParlorError("MISSING_REQUIRED_FIELD", "Give text, fileId or conversationId.");
  if (given > 1) throw new ParlorError("INVALID_PARAMETER", "Give only one of text, fileId and conversationId.");
  if (messageId && !conversationId)
    throw new ParlorError("MISSING_REQUIRED_FIELD", "messageId: Also give conversationId.");
  if (batch && !fileId) throw new ParlorError("MISSING_REQUIRED_FIELD", "batch: Also give fileId.");
  if (batch && fileId) return batchOf(actor, fileId, batch);
  const file = fileId ? await readFileText(actor, fileId) : undefined;
  const whole = text ?? file?.text ?? (await readConversationText(actor, conversationId ?? "", messageId));
  if (!whole.trim()) throw new ParlorError("INVALID_PARAMETER", "There is no text in that message or conversation.");
  return { title: file?.name ?? titleFromPrompt(whole), rows: [{ text: whole }] };
}

/** The texts that a request names: one, or one for each row of a file. */
export async function readSource(actor: Owner, input: StartInput): Promise<Source> {
  const source = await sourceOf(actor, input);
  const long = source.rows.findIndex(({ text }) => text.length > MAX_TEXT_LENGTH);
  if (long >= 0)
    throw new ParlorError(
      "REQUEST_TOO_LARGE",
      `${TEXT_LIMIT}, and ${source.columns ? `row ${long + 1}` : "this one"} has more. Split it.`,
    );
  return source;
}
