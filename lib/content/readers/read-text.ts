import type { FileKind } from "@/lib/base/domain/file";
import { decodeText } from "@/lib/base/text/decode-text";
import type { Encoding } from "@/lib/base/text/encodings";
import { LeftOut } from "@/lib/base/text/left-out";
import { markdownPassages, passagesOf, tablePassages } from "@/lib/content/files/parsers/passages";
import { type FileContent, unreadable } from "@/lib/content/files/parsers/reading";

/** Text formats that are recognized by the file's extension, since their content has no signature. */
const byExtension: [RegExp, FileKind, string][] = [
  [/^\.csv$/, "csv", "text/csv"],
  [/^\.tsv$/, "csv", "text/tab-separated-values"],
  [/^\.(jsonl|ndjson)$/, "json", "application/jsonl"],
  [/^\.json$/, "json", "application/json"],
  [/^\.(md|markdown|mdx)$/, "markdown", "text/markdown"],
  [/^\.x?html?$/, "html", "text/html"],
  [
    /^\.([cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|c|h|cc|[ch]pp|cs|php|sh|ps1|sql|r|lua|s?css|vue|svelte|xml|svg|ya?ml|toml|ini|tex)$/,
    "code",
    "text/plain",
  ],
];

function typeOf(extension: string, text: string): [FileKind, string] {
  const [, kind, mediaType] = byExtension.find(([pattern]) => pattern.test(extension)) ?? [];
  if (kind !== "code" && /^\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html)\b/i.test(text.slice(0, 1000)))
    return ["html", "text/html"];
  if (kind && mediaType) return [kind, mediaType];
  try {
    if (/^\s*[{[]/.test(text) && JSON.parse(text)) return ["json", "application/json"];
  } catch {
    // Plain text may begin with a bracket too.
  }
  return ["text", "text/plain"];
}

async function splitByKind(kind: FileKind, text: string, leftOut: LeftOut): Promise<FileContent["passages"]> {
  if (kind === "html") return markdownPassages((await import("./html/html-text")).htmlText(text, leftOut));
  if (kind === "markdown") return markdownPassages(text);
  if (kind === "csv") return tablePassages(text);
  return passagesOf(text);
}

export async function readText(extension: string, bytes: Buffer, chosen?: Encoding): Promise<FileContent> {
  const { text, ...found } = await decodeText(bytes, chosen);
  const sample = text.slice(0, 10_000);
  // ESC is not counted as a control character, because the colour codes in logs begin with it.
  const controls = [...sample].filter((sign) => sign < " " && !"\t\n\v\f\r\x1a\x1b".includes(sign)).length;
  if (controls > sample.length / 50)
    throw unreadable("damaged", "This file is not text, or is damaged. Save it as UTF-8.");
  const [kind, mediaType] = typeOf(extension, text);
  const leftOut = new LeftOut();
  if (found.encoding !== "utf-8" || chosen) leftOut.count("symbols", text.split("\ufffd").length - 1);
  const passages = await splitByKind(kind, text, leftOut);
  return {
    kind,
    mediaType,
    passages,
    details: { ...found, ...(chosen && { isEncodingChosen: true }), ...leftOut.details },
  };
}
