import type { Passage } from "@/lib/base/domain/file";
import { formatCount } from "@/lib/base/text/format-count";
import { LeftOut } from "@/lib/base/text/left-out";
import { passagesOf } from "@/lib/content/files/parsers/passages";
import { type FileText, UNREAD_PAGE, unreadable } from "@/lib/content/files/parsers/reading";
import { annotationsOn } from "./annotations";
import { drawnOn } from "./drawn-objects";
import { glyphsOn } from "./glyphs";
import { pageText } from "./layout";
import { Pdf } from "./pdfium";
import { runsOf } from "./runs";

const MAX_PAGES = 20_000;
const MAX_RULES = 2000;
const SCAN_SHARE = 0.5;
/** A scanner app may stamp its name, or a number, on every page. Such a stamp does not count as text. */
const MAX_STAMP_LENGTH = 60;
/** Text that was turned into outlines is many small paths. */
const MIN_OUTLINE_SEGMENTS = 200;
/** A font that does not say which characters it draws gives these. */
const UNKNOWN = /[\ufffd\p{Co}]/gu;
const XFA_FORM = 2;

/** A page's text. Undefined if it can only be read from a picture of the page. */
function readPage(pdf: Pdf, page: number, leftOut: LeftOut): string | undefined {
  const { pictures, pictureShare, paths, rules, bars } = drawnOn(pdf, page);
  const isCovered = pictureShare >= SCAN_SHARE;
  const glyphs = glyphsOn(pdf, page, isCovered, bars, leftOut);
  const text = pageText(runsOf(glyphs, rules.slice(0, MAX_RULES)));
  const isGarbled = (text.match(UNKNOWN)?.length ?? 0) > Math.max(5, glyphs.length / 3);
  const isStamped = glyphs.length <= MAX_STAMP_LENGTH && isCovered;
  const isOnlyDrawn = glyphs.length === 0 && (pictureShare > 0 || paths >= MIN_OUTLINE_SEGMENTS);
  if (isGarbled || isStamped || isOnlyDrawn) return undefined;
  leftOut.count("pictures", pictures);
  leftOut.count("symbols", text.split("\ufffd").length - 1);
  return text;
}

export async function readPdf(bytes: Buffer): Promise<FileText> {
  const pdf = await Pdf.open(bytes);
  const { api, document } = pdf;
  const pages = api.FPDF_GetPageCount(document);
  if (pages > MAX_PAGES)
    throw unreadable("too-complex", `This PDF has over ${formatCount(MAX_PAGES)} pages. Split it.`);

  const leftOut = new LeftOut();
  const form = api.PDFiumExt_InitFormFillEnvironment(document, api.PDFiumExt_OpenFormFillInfo());
  const passages: Passage[] = [];
  const scannedPages: number[] = [];
  for (let number = 1; number <= pages; number++)
    pdf.withPage(number, (page) => {
      const text = readPage(pdf, page, leftOut);
      if (text === undefined) {
        scannedPages.push(number);
        passages.push({ text: UNREAD_PAGE, page: number });
      }
      const whole = [text, annotationsOn(pdf, form, page, leftOut).join("\n")].filter(Boolean).join("\n\n");
      if (whole) passages.push(...passagesOf(`${whole}\n\n`, { page: number }));
    });
  for (let index = 0; index < api.FPDFDoc_GetAttachmentCount(document); index++) {
    const attachment = api.FPDFDoc_GetAttachment(document, index);
    leftOut.name(
      "attachments",
      pdf.text((buffer, length) => api.FPDFAttachment_GetName(attachment, buffer, length)),
    );
  }
  if (api.FPDF_GetFormType(document) >= XFA_FORM) leftOut.count("xfaForm");
  return { passages, details: { pages, ...(scannedPages.length > 0 && { scannedPages }), ...leftOut.details } };
}
