import { once } from "node:events";
import busboy, { type Busboy } from "busboy";
import { settings } from "@/lib/base/config/settings";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Encoding } from "@/lib/base/text/encodings";
import type { Owner } from "@/lib/platform/actor";
import { addFile } from "./add-file";
import { MAX_FILES } from "./file-kinds";
import type { FileRow } from "./files";
import { destroyFile } from "./remove-files";

const MEGABYTE = 1024 * 1024;
const HOW = 'Send multipart/form-data with the field "file": with curl, -F file=@NAME.';

function tooLarge(subject: string): ParlorError {
  return new ParlorError(
    "FILE_TOO_LARGE",
    `${subject} is over the limit of ${settings().maxFileMegabytes} MB for a file. Split it, or raise PARLOR_MAX_FILE_MB.`,
  );
}

/** Yields each file of a multipart form once it has fully arrived. Throws as soon as a limit is exceeded. */
async function* filesOf({ headers, body }: Request): AsyncGenerator<{ name: string; bytes: Buffer[] }> {
  const maxBytes = settings().maxFileMegabytes * MEGABYTE;
  let allowance = MAX_FILES * maxBytes + MEGABYTE;
  if (Number(headers.get("content-length")) > allowance) throw tooLarge("The upload");
  let form: Busboy;
  try {
    const limits = { fileSize: maxBytes + 1, files: MAX_FILES, fields: 0 };
    form = busboy({ headers: { "content-type": headers.get("content-type") ?? "" }, defParamCharset: "utf8", limits });
  } catch {
    throw new ParlorError("INVALID_PARAMETER", HOW);
  }

  const arrived: { name: string; bytes: Buffer[] }[] = [];
  let failure: ParlorError | undefined;
  const damaged = (): void => {
    failure ??= new ParlorError("INVALID_PARAMETER", `The form is cut off or damaged. ${HOW}`);
  };
  form.on("error", damaged);
  form.on(
    "filesLimit",
    () => (failure ??= new ParlorError("INVALID_PARAMETER", `Send at most ${MAX_FILES} files at once.`)),
  );
  form.on("file", (field, stream, { filename: name = "" }) => {
    if (field !== "file") failure ??= new ParlorError("MISSING_REQUIRED_FIELD", HOW);
    const chunks: Buffer[] = [];
    stream
      .on("data", (chunk: Buffer) => chunks.push(chunk))
      .on("limit", () => (failure ??= tooLarge(name.slice(0, 255))))
      .on("error", damaged)
      .on("end", () => arrived.push({ name: name.replaceAll("%22", '"'), bytes: chunks }));
  });
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    allowance -= chunk.byteLength;
    if (allowance < 0) throw tooLarge("The upload");
    await new Promise((resolve) => form.write(chunk, resolve));
    if (failure) throw failure;
    yield* arrived.splice(0);
  }
  await once(form.end(), "close").catch(damaged);
  if (failure) throw failure;
  yield* arrived;
}

/** Stores all of an upload's files, or none. */
export async function receiveFiles(actor: Owner, request: Request, encoding?: Encoding): Promise<FileRow[]> {
  const stored: FileRow[] = [];
  try {
    for await (const { name, bytes } of filesOf(request))
      stored.push(await addFile(actor, name, bytes, request.signal, encoding));
  } catch (error) {
    for (const file of stored) await destroyFile(file);
    if (stored.length === 0 || !isParlorError(error)) throw error;
    throw new ParlorError(error.code, `${error.message} None of the files was kept.`, error.details);
  }
  if (stored.length === 0) throw new ParlorError("MISSING_REQUIRED_FIELD", HOW);
  return stored;
}
