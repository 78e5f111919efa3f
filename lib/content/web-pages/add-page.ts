import { z } from "zod";
import { readPolicy } from "@/lib/access/admission";
import { settings } from "@/lib/base/config/settings";
import { allows } from "@/lib/base/domain/allowances";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { addFile } from "@/lib/content/files/add-file";
import { type FileRow, textOf } from "@/lib/content/files/files";
import type { Owner } from "@/lib/platform/actor";
import { download, isHtml, readDownload } from "./fetch-page";

const MAX_TITLE_LENGTH = 100;
const MAX_HTML_BYTES = 10_000_000;
const DOWNLOAD_MS = 60_000;

export const pageInput = z.strictObject({ url: z.string().trim().min(1).max(4000) });

function fileNameOf({ pathname, hostname }: URL): string {
  const last = pathname.split("/").findLast(Boolean) ?? hostname;
  try {
    return decodeURIComponent(last);
  } catch {
    return last;
  }
}

/** Stores a page's main text as a Markdown file that begins with its address. Any other kind of file is stored as it is. */
export async function addPage(actor: Owner, address: string, signal: AbortSignal): Promise<FileRow> {
  if (!allows((await readPolicy(actor)).tools, "read_page"))
    throw new ParlorError("FEATURE_NOT_AVAILABLE", "This workspace may not read web pages.");
  const url = /^[a-z][\w+.-]*:\/\//i.test(address) ? address : `https://${address}`;
  const response = await download({ url, signal, timeoutMs: DOWNLOAD_MS, maxBytes: settings().maxFileMegabytes * 1e6 });
  if (!isHtml(response)) return addFile(actor, fileNameOf(response.url), [response.body], signal);
  if (response.body.length > MAX_HTML_BYTES)
    throw new ParlorError("FILE_TOO_LARGE", "The page is over 10 MB. Save it, and attach the file.");
  const { title = response.url.hostname, passages } = await readDownload(response, signal);
  const text = `# ${title}\n\n${response.url.href}\n\n${textOf(passages)}\n`;
  return addFile(actor, `${title.slice(0, MAX_TITLE_LENGTH)}.md`, [Buffer.from(text)], signal);
}
