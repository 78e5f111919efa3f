import { OfficeParser, type OfficeParserAST } from "officeparser";
import { LeftOut } from "@/lib/base/text/left-out";
import { markdownPassages, passagesOf } from "@/lib/content/files/parsers/passages";
import { damaged, type FileContent, type FileText, locked, unreadable } from "@/lib/content/files/parsers/reading";
import { ZippedXml } from "@/lib/content/files/parsers/zipped-xml";
import { MarkdownWriter } from "./markdown-writer";
import { prepareChunks } from "./prepare-chunks";
import { prepareOpenDocument } from "./prepare-open-document";
import { prepareRtf } from "./prepare-rtf";
import { prepareSlides } from "./prepare-slides";
import { prepareWord } from "./prepare-word";

type OfficeFormat = "docx" | "pptx" | "odt" | "odp" | "odg" | "rtf";

const EXTENSIONS: [RegExp, OfficeFormat][] = [
  [/^do[ct][xm]$/, "docx"],
  [/^p(pt|ps|ot)[xm]$/, "pptx"],
  [/^o[dt]t$/, "odt"],
  [/^o[dt]p$/, "odp"],
  [/^o[dt]g$/, "odg"],
  [/^rtf$/, "rtf"],
];
const LOST_CONTENT = /NOT_READ|LIMIT_EXCEEDED|CHART_DATA/;

export const officeFormatOf = (extension: string): OfficeFormat | undefined =>
  EXTENSIONS.find(([pattern]) => pattern.test(extension))?.[1];

/** officeparser would read hidden text, and lose the numbers of headings and some more, so it gets a mended copy. */
async function prepare(bytes: Buffer, format: OfficeFormat, leftOut: LeftOut): Promise<Buffer> {
  if (format === "rtf") return prepareRtf(bytes, leftOut);
  const zip = new ZippedXml(bytes, "Office file");
  if (zip.bytesOf("META-INF/manifest.xml")?.includes("encryption-data")) throw locked("Office file");
  if (format === "docx") {
    prepareWord(zip, leftOut);
    await prepareChunks(zip, leftOut);
  } else if (format === "pptx") prepareSlides(zip, leftOut);
  else prepareOpenDocument(zip, leftOut);
  return zip.save();
}

function refusalOf(error: unknown): Error {
  const { code = "" } = (error as { officeIssue?: { code?: string } }).officeIssue ?? {};
  return /LIMIT|DEPTH/.test(code)
    ? unreadable("too-complex", "This document is too large or too deeply nested to be read. Split it.")
    : damaged("Office file");
}

function slidesOf({ content }: OfficeParserAST, writer: MarkdownWriter, leftOut: LeftOut): FileText {
  const passages = content.flatMap((slide, index) => {
    const page = index + 1;
    if (slide.type === "slide" && slide.metadata?.hidden) {
      leftOut.name("hiddenSlides", String(page));
      return [];
    }
    const notes = writer.blocks(slide.notes?.flatMap(({ children }) => children ?? []));
    const text = [writer.blocks([{ ...slide, notes: [] }]), notes && `Speaker's notes: ${notes}`].filter(Boolean);
    const title = slide.children?.find(({ type }) => type === "heading")?.text?.slice(0, 200);
    return text.length > 0 ? passagesOf(`${text.join("\n\n")}\n\n`, { page, ...(title && { heading: title }) }) : [];
  });
  return { passages, details: { pages: content.length } };
}

function documentOf({ content, auxiliary }: OfficeParserAST, writer: MarkdownWriter): FileText {
  const margins = [...(auxiliary?.headers ?? []), ...(auxiliary?.footers ?? [])].map((part) => writer.margin(part));
  const text = [...new Set(margins), writer.blocks(content)].filter(Boolean).join("\n\n");
  return { passages: markdownPassages(text), details: {} };
}

/** Reads a word processor's document, or a presentation. */
export async function readOffice(bytes: Buffer, format: OfficeFormat): Promise<Omit<FileContent, "mediaType">> {
  const leftOut = new LeftOut();
  const tree = await OfficeParser.parseOffice(await prepare(bytes, format, leftOut), {
    fileType: format,
    extractAttachments: true,
    ignoreSlideMasters: true,
    ignoreInternalLinks: true,
    onWarning: ({ code }) => leftOut.count("brokenParts", Number(LOST_CONTENT.test(code))),
  }).catch((error: unknown) => Promise.reject(refusalOf(error)));
  const writer = new MarkdownWriter(tree.attachments, leftOut);
  const hasSlides = /^(pptx|odp|odg)$/.test(format);
  const { passages, details } = hasSlides ? slidesOf(tree, writer, leftOut) : documentOf(tree, writer);
  return { kind: "word", passages, details: { ...details, ...leftOut.details } };
}
