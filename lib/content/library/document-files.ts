import { isDeepStrictEqual } from "node:util";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { decodeText } from "@/lib/base/text/decode-text";
import { jsonExcess } from "@/lib/base/text/json-excess";
import type { Owner } from "@/lib/platform/actor";
import { bodyOf, createDocument, type DocumentKind, findDocument, MAX_DOCUMENTS, type Named } from "./documents";

const FILE_VERSION = 1;
const MAX_ROUNDS = 10;
const formatOf = (kind: Named): string => `parlor-${kind.name}s`;

/** The result of importing a file of documents. */
export interface LibraryImport {
  imported: number;
  /** How many documents the user already had, with identical content. */
  skipped: number;
  failed: { name: string; reason: string }[];
}

export function writeDocumentFile(kind: Named, items: Named[], ids?: Record<string, string>): string {
  return `${JSON.stringify({ format: formatOf(kind), version: FILE_VERSION, items, ids }, null, 2)}\n`;
}

async function readItems<Body extends Named>(
  kind: DocumentKind<Body>,
  bytes: Buffer,
  fileName: string,
): Promise<unknown[]> {
  const refuse = (reason: string): ParlorError =>
    new ParlorError("INVALID_FILE_FORMAT", `${reason} Nothing was imported.`);
  const text = (await decodeText(bytes)).text.replace(/\r\n?/g, "\n").trim();
  if (!text) throw refuse("The file is empty.");
  const stem = fileName.replace(/\.\w+$/, "");
  const isExport = /^\{\s*"format":\s*"parlor-/.test(text);
  if (kind.fromText && !isExport && /\.(md|markdown|txt|prompt)$/i.test(fileName)) return [kind.fromText(stem, text)];
  const excess = jsonExcess(text);
  if (excess) throw refuse(`The file's JSON ${excess}.`);
  let file: { format?: unknown; version?: unknown; items?: unknown; name?: unknown } | null;
  try {
    file = JSON.parse(text) as typeof file;
  } catch (error) {
    throw refuse(`The file is not valid JSON: ${(error as Error).message}.`);
  }
  if (file?.format === undefined) {
    if (Array.isArray(file)) return file;
    if (Array.isArray(file?.items) && file.items.some((item: Named | null) => item?.name)) return file.items;
    if (kind.fromText && file?.name === undefined && stem) return [kind.fromText(stem, text)];
    return [file];
  }
  if (file.format !== formatOf(kind) || !Array.isArray(file.items))
    throw refuse(`The file holds no ${kind.name}s: its format is "${String(file.format).slice(0, 50)}".`);
  if (Number(file.version) > FILE_VERSION) throw refuse("The file is from a newer Parlor. Upgrade this one.");
  return file.items;
}

/** Never overwrites: if a different document has the name, the import gets a suffix such as " (2)". */
export async function importDocuments<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  bytes: Buffer,
  fileName = "",
): Promise<LibraryImport> {
  return addDocuments(actor, kind, await readItems(kind, bytes, fileName), fileName);
}

/** As `importDocuments`. `onPresent` gets the name that each document came with, and its id here. */
export async function addDocuments<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  items: unknown[],
  fileName: string,
  onPresent?: (name: string, id: string) => void,
): Promise<LibraryImport> {
  if (items.length > MAX_DOCUMENTS)
    throw new ParlorError("INVALID_FILE_FORMAT", `The file holds over ${MAX_DOCUMENTS} ${kind.name}s. Split it.`);
  const result: LibraryImport = { imported: 0, skipped: 0, failed: [] };

  async function add(given: Body): Promise<"imported" | "skipped"> {
    for (let copy = 1; ; copy++) {
      const body = copy === 1 ? given : { ...given, name: `${given.name.slice(0, 93)} (${copy})`, toolName: undefined };
      const known = await findDocument(actor, kind, body.name);
      if (!known?.mine) {
        const { id } = await createDocument(actor, kind, body);
        onPresent?.(given.name, id);
        return "imported";
      }
      if (isDeepStrictEqual({ ...bodyOf(known), name: "" }, JSON.parse(JSON.stringify({ ...body, name: "" })))) {
        onPresent?.(given.name, known.id);
        return "skipped";
      }
    }
  }

  // A document may refer to one that comes later in the file, so retry the failures while each round makes progress.
  let rounds = MAX_ROUNDS;
  for (let open = items; ; rounds--) {
    const again: unknown[] = [];
    result.failed = [];
    for (const item of open) {
      try {
        const outcome = await add(parseInput<Body>(kind.schema, item));
        result[outcome]++;
      } catch (error) {
        if (!isParlorError(error)) throw error;
        again.push(item);
        result.failed.push({
          name: String((item as Named | null)?.name ?? fileName).slice(0, 100),
          reason: error.message,
        });
      }
    }
    if (again.length === open.length || rounds === 1) return result;
    open = again;
  }
}
