import { fileURLToPath } from "node:url";
import { getDocumentProxy, getResolvedPDFJS } from "unpdf";
import type { Passage } from "@/db/schema/file-types";
import { passagesOf } from "./passages";
import { damaged, locked, type Reading, unreadable } from "./reading";

const MAX_PAGES = 20_000;
// Some fonts map characters to the radicals and ligatures that look like them.
const LOOKALIKES = /[\u2f00-\u2fdf\ufb00-\ufb06]/g;

export async function readPdf(bytes: Buffer): Promise<Pick<Reading, "passages" | "details">> {
  const { OPS } = await getResolvedPDFJS();
  const painting = [OPS.paintImageXObject, OPS.paintInlineImageXObject, OPS.paintImageMaskXObject];
  const pdf = await getDocumentProxy(new Uint8Array(bytes), {
    // Older Chinese, Japanese and Korean files name their encoding and leave its table out.
    cMapUrl: fileURLToPath(new URL("cmaps/", import.meta.url)).replaceAll("\\", "/"),
    cMapPacked: true,
    standardFontDataUrl: undefined,
    verbosity: 0,
  }).catch(({ name }: Error) => Promise.reject(name === "PasswordException" ? locked("PDF") : damaged("PDF")));
  if (pdf.numPages > MAX_PAGES)
    throw unreadable("too-complex", `This PDF has over ${MAX_PAGES.toLocaleString("en")} pages. Split it.`);

  const passages: Passage[] = [];
  const scannedPages: number[] = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number).catch(() => Promise.reject(damaged("PDF")));
    const { items } = await page.getTextContent().catch(() => Promise.reject(damaged("PDF")));
    const text = items
      .map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : ""))
      .join("")
      .trim();
    if (text)
      passages.push(
        ...passagesOf(`${text.replace(LOOKALIKES, (sign) => sign.normalize("NFKC"))}\n\n`, { page: number }),
      );
    // Looking for images decodes them, so only until one page has shown the file to have scans.
    else if (scannedPages.length > 0 || (await page.getOperatorList()).fnArray.some((step) => painting.includes(step)))
      scannedPages.push(number);
    page.cleanup();
  }
  if (passages.length === 0 && scannedPages.length > 0)
    throw unreadable(
      "scanned",
      "This PDF is scanned: its pages are pictures, with no text. Run text recognition (OCR) on it, or attach the pages as images.",
    );
  return { passages, details: { pages: pdf.numPages, ...(scannedPages.length > 0 && { scannedPages }) } };
}
