import { fileURLToPath } from "node:url";
import { getDocumentProxy, getResolvedPDFJS } from "unpdf";
import type { Passage } from "@/lib/base/domain/file";
import { formatCount } from "@/lib/base/text/format-count";
import { passagesOf } from "@/lib/content/files/parsers/passages";
import { damaged, locked, type ParsedFile, unreadable } from "@/lib/content/files/parsers/reading";

const MAX_PAGES = 20_000;
// Some fonts map characters to the radicals and ligatures that look like them.
const LOOKALIKES = /[\u2f00-\u2fdf\ufb00-\ufb06]/g;

const MAX_STAMP_LENGTH = 50;

function pageText(items: { str: string; hasEOL: boolean; height: number; transform: number[] }[]): string {
  const pieces = items.map(({ str, hasEOL, height, transform }, index) => {
    const before = items[index - 1];
    const rise = (transform[5] ?? 0) - (before?.transform[5] ?? 0);
    // Mark superscripts with ^, or 10⁶ would read as 106.
    const isRaised =
      before &&
      !before.hasEOL &&
      /\S$/.test(before.str) &&
      /^[\d-]/.test(str) &&
      height < before.height * 0.85 &&
      rise > before.height * 0.15 &&
      rise < before.height;
    return `${isRaised ? "^" : ""}${str}${hasEOL ? "\n" : ""}`;
  });
  return pieces.join("").trim();
}

export async function readPdf(bytes: Buffer): Promise<Pick<ParsedFile, "passages" | "details">> {
  const { OPS } = await getResolvedPDFJS();
  const painting = [OPS.paintImageXObject, OPS.paintInlineImageXObject, OPS.paintImageMaskXObject];
  const pdf = await getDocumentProxy(new Uint8Array(bytes), {
    // Older Chinese, Japanese and Korean PDFs name a character map without embedding it.
    cMapUrl: fileURLToPath(new URL("cmaps/", import.meta.url)).replaceAll("\\", "/"),
    cMapPacked: true,
    standardFontDataUrl: undefined,
    verbosity: 0,
  }).catch(({ name }: Error) => Promise.reject(name === "PasswordException" ? locked("PDF") : damaged("PDF")));
  if (pdf.numPages > MAX_PAGES)
    throw unreadable("too-complex", `This PDF has over ${formatCount(MAX_PAGES)} pages. Split it.`);

  const passages: Passage[] = [];
  const scannedPages: number[] = [];
  const lines = new Set<string>();
  const hasImage = async (number: number): Promise<boolean> =>
    (await (await pdf.getPage(number)).getOperatorList()).fnArray.some((step) => painting.includes(step));
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number).catch(() => Promise.reject(damaged("PDF")));
    const { items } = await page.getTextContent().catch(() => Promise.reject(damaged("PDF")));
    const text = pageText(items.filter((item) => "str" in item));
    lines.add(text.replace(/\d+/g, "").slice(0, MAX_STAMP_LENGTH + 1));
    if (text)
      passages.push(
        ...passagesOf(`${text.replace(LOOKALIKES, (sign) => sign.normalize("NFKC"))}\n\n`, { page: number }),
      );
    // `hasImage` decodes images, which is slow. After the first scanned page, count any page without text as a scan.
    else if (scannedPages.length > 0 || (await hasImage(number))) scannedPages.push(number);
    page.cleanup();
  }
  // A scanner app may stamp its name, or a number, on every page. Such a stamp does not count as text.
  const [stamp = ""] = lines;
  const hasOneShortText = lines.size === 1 && stamp.length <= MAX_STAMP_LENGTH;
  const isStamped = hasOneShortText && (pdf.numPages > 1 || /scan|扫描/i.test(stamp));
  const isScanned = passages.length === 0 ? scannedPages.length > 0 : isStamped && (await hasImage(1));
  if (isScanned)
    throw unreadable(
      "scanned",
      "This PDF is scanned: its pages are pictures, with no text. Run text recognition (OCR) on it, or attach the pages as images.",
    );
  return { passages, details: { pages: pdf.numPages, ...(scannedPages.length > 0 && { scannedPages }) } };
}
