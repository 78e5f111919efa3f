import type { Passage } from "@/lib/base/domain/file";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { readingNoteOf } from "@/lib/content/files/file-notes";
import { readerSlot, unreadable, WEB_PAGE } from "@/lib/content/files/parsers/reading";
import { fetchOutbound, type OutboundRequest, type OutboundResponse } from "@/lib/platform/outbound/outbound";
import { responseText } from "@/lib/platform/outbound/response-text";

const ACCEPTED = "text/html, application/pdf;q=0.9, text/*;q=0.8, */*;q=0.1";
function meaningOf(status: number): string {
  if (status === 401) return "wants a sign-in";
  if (status === 403) return "does not let programs read it";
  if (status === 404 || status === 410) return "has no such page";
  return status === 429 ? "has had too many requests" : "had a fault";
}

/** Throws, naming the host, unless the address gives a page or a file. */
export async function download(request: OutboundRequest): Promise<OutboundResponse> {
  const response = await fetchOutbound({ ...request, headers: { accept: ACCEPTED } });
  const { status, url } = response;
  if (status < 300) return response;
  const meaning = meaningOf(status);
  throw new ParlorError("INVALID_PARAMETER", `${url.host} ${meaning} (HTTP ${status}).`, { cause: "http-status" });
}

export const isHtml = ({ contentType, body }: OutboundResponse): boolean =>
  /html/i.test(contentType) || (!contentType && /^\s*</.test(body.toString("latin1", 0, 100)));

/** The main text of a page, or all the text of a document such as a PDF. */
export async function readDownload(
  response: OutboundResponse,
  signal: AbortSignal | undefined,
): Promise<{ title: string | undefined; passages: Passage[] }> {
  const read = readerSlot.get();
  const html = isHtml(response) ? await responseText(response) : undefined;
  const { details, passages } = await (html === undefined
    ? read(response.url.pathname, [response.body], signal)
    : read(WEB_PAGE, [Buffer.from(html)], signal));
  if (passages.length === 0)
    throw new ParlorError("INVALID_FILE_FORMAT", "That address holds a picture or a recording, and no text.");
  if (details.scannedPages && details.scannedPages.length === details.pages)
    throw unreadable("scanned", "This PDF is scanned. Attach it, to have its text recognized.");
  const note = readingNoteOf(details);
  return { title: details.title, passages: note ? [{ text: `[${note}]\n\n` }, ...passages] : passages };
}
