import { z } from "zod";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { type Encoding, encodings } from "@/lib/base/text/encodings";
import { stemOf } from "@/lib/content/typed-tables/table-names";
import { type Owner, requireMine } from "@/lib/platform/actor";
import { readAllowed } from "./add-file";
import { readTables, tableFormatOf } from "./file-tables";
import { type FileRow, readChunks, requireFile } from "./files";
import { changeFile, replaceText } from "./replace-text";

export const encodingInput = z.enum(encodings).describe("Reads a text file in this encoding, whatever it looks like.");

export const readingInput = z.strictObject({
  encoding: encodingInput.optional(),
  sendsPages: z.boolean().optional().describe("Whether a PDF goes as it is to the models that take one."),
});

export async function requireOwnFile(actor: Owner, id: string): Promise<FileRow> {
  const file = await requireFile(actor, id);
  requireMine({ mine: file.userId === actor.userId }, "file");
  return file;
}

async function readAgain(file: FileRow, encoding: Encoding, signal: AbortSignal): Promise<FileRow | undefined> {
  const { id: fileId, name, size } = file;
  if (!file.details.encoding) throw new ParlorError("INVALID_PARAMETER", `encoding: ${name} is not a text file.`);
  const bytes = await Array.fromAsync(readChunks(file));
  const { passages, details, kind } = await readAllowed(name, bytes, signal, encoding);
  const format = tableFormatOf(name, kind);
  const tables =
    format &&
    (await readTables(file, { fileId, stem: stemOf(name), format, size, encoding, pieces: () => bytes }, signal));
  return replaceText(file, passages, () => ({ ...details, ...tables }));
}

/** Changes how a file is read or sent. */
export async function changeReading(
  actor: Owner,
  id: string,
  { encoding, sendsPages }: z.infer<typeof readingInput>,
  signal: AbortSignal,
): Promise<FileRow> {
  const file = await requireOwnFile(actor, id);
  if (sendsPages !== undefined && file.kind !== "pdf")
    throw new ParlorError("INVALID_PARAMETER", `sendsPages: ${file.name} is not a PDF.`);
  const changed = encoding
    ? await readAgain(file, encoding, signal)
    : await changeFile(file, (details) => ({ ...details, sendsPages: sendsPages ?? details.sendsPages }));
  // Its text was replaced meanwhile.
  return changed ?? changeReading(actor, id, { encoding, sendsPages }, signal);
}
