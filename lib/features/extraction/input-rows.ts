import type { ExtractionLabel, RowInput } from "@/lib/base/domain/extraction";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { mapYielding } from "@/lib/base/process/yielding";
import { titleFromPrompt } from "@/lib/chat/background/titles";
import { type FileRow, readPassages, requireFile, requireFiles, requireText, textOf } from "@/lib/content/files/files";
import type { Table } from "@/lib/content/tables/table";
import type { Owner } from "@/lib/platform/actor";
import { readConversationInput } from "./conversation-input";
import { MAX_TEXT_LENGTH, type StartInput, TEXT_LIMIT } from "./extraction-input";
import { inputOf } from "./file-input";

/** The texts to extract from, with a title. `columns` is set only for a batch. */
export type InputRows = Omit<ExtractionLabel, "schemaName"> & { rows: RowInput[] };

const MAX_BATCH_TOKENS = 15_000_000;

type Batch = NonNullable<StartInput["batch"]>;

/** A sheet as CSV. The stored text's first line is the sheet's name, and is replaced with a `sep=,` directive. */
async function readSheet(file: FileRow, wanted: string | undefined): Promise<string> {
  const { sheets = [] } = file.details;
  const sheet =
    sheets.length === 1 && !wanted ? sheets[0] : sheets.find((name) => name.toLowerCase() === wanted?.toLowerCase());
  if (!sheet)
    throw new ParlorError(
      "INVALID_PARAMETER",
      `sheet: Name one of the file's sheets: ${sheets.slice(0, 50).join(", ")}.`,
    );
  return textOf((await readPassages(file)).filter(({ heading }) => heading === sheet)).replace(/.*/, "sep=,");
}

export async function readFileTable(
  actor: Owner,
  fileId: string,
  { headerRow, sheet }: Batch,
): Promise<Table & { name: string }> {
  const file = await requireFile(actor, fileId);
  requireText(file);
  const text = file.kind === "excel" ? await readSheet(file, sheet) : textOf(await readPassages(file));
  const { readTable } = await import("@/lib/content/tables/read-table");
  return { name: file.name, ...(await readTable({ text, mediaType: file.mediaType }, headerRow)) };
}

async function filesBatchOf(actor: Owner, fileIds: string[]): Promise<InputRows> {
  const files = await requireFiles(actor, fileIds);
  if (files.reduce((sum, { tokens }) => sum + tokens, 0) > MAX_BATCH_TOKENS)
    throw new ParlorError(
      "REQUEST_TOO_LARGE",
      "These files hold over 15 million tokens. Make several batches of them.",
    );
  const rows: RowInput[] = [];
  for (const file of files) rows.push({ ...(await inputOf(file)), cells: [file.name] });
  return { title: titleFromPrompt(files.map(({ name }) => name).join(", ")), columns: ["file"], rows };
}

async function batchOf(actor: Owner, fileId: string, { column, ...layout }: Batch): Promise<InputRows> {
  const { name, columns, rows } = await readFileTable(actor, fileId, layout);
  const columnIndex = columns.includes(column ?? "")
    ? columns.indexOf(column ?? "")
    : columns.findIndex((each) => each.toLowerCase() === column?.trim().toLowerCase());
  if (column && columnIndex === -1)
    throw new ParlorError(
      "INVALID_PARAMETER",
      `batch.column: The file has no column "${column}". It has: ${columns.slice(0, 50).join(", ").slice(0, 1000)}.`,
    );
  const readsOneColumn = columnIndex >= 0 || columns.length === 1;
  const rowText = (cells: string[]): string =>
    readsOneColumn
      ? (cells[Math.max(0, columnIndex)] ?? "")
      : cells.flatMap((cell, index) => (cell ? `${columns[index]}: ${cell}` : [])).join("\n");
  return { title: name, columns, rows: await mapYielding(rows, (cells) => ({ text: rowText(cells), cells })) };
}

async function sourceOf(
  actor: Owner,
  { text, fileId, fileIds, conversationId, messageId, batch }: StartInput,
): Promise<InputRows> {
  const given = [text, fileId, fileIds, conversationId].filter(Boolean).length;
  if (given === 0) throw new ParlorError("MISSING_REQUIRED_FIELD", "Give text, fileId or conversationId.");
  if (given > 1)
    throw new ParlorError("INVALID_PARAMETER", "Give only one of text, fileId, fileIds and conversationId.");
  if (messageId && !conversationId)
    throw new ParlorError("MISSING_REQUIRED_FIELD", "messageId: Also give conversationId.");
  if (batch && !fileId) throw new ParlorError("MISSING_REQUIRED_FIELD", "batch: Also give fileId.");
  if (batch && fileId) return batchOf(actor, fileId, batch);
  if (fileIds) return filesBatchOf(actor, fileIds);
  const file = fileId && (await requireFile(actor, fileId));
  if (file) return { title: file.name, rows: [await inputOf(file)] };
  const row = text === undefined ? await readConversationInput(actor, conversationId ?? "", messageId) : { text };
  if (!row.text.trim()) throw new ParlorError("INVALID_PARAMETER", "There is no text in that message or conversation.");
  return { title: titleFromPrompt(row.text), rows: [row] };
}

/** The texts that a request names: one, or one for each row of a file. */
export async function readInputRows(actor: Owner, input: StartInput): Promise<InputRows> {
  const source = await sourceOf(actor, input);
  const tooLongIndex = source.rows.findIndex(({ text }) => text.length > MAX_TEXT_LENGTH);
  if (tooLongIndex >= 0)
    throw new ParlorError(
      "REQUEST_TOO_LARGE",
      `${TEXT_LIMIT}, and ${source.columns ? `row ${tooLongIndex + 1}` : "this one"} has more. Split it.`,
    );
  return source;
}
