import PostalMime from "postal-mime";
import { decodeText } from "@/lib/base/text/decode-text";
import type { LeftOut } from "@/lib/base/text/left-out";
import type { ZippedXml } from "@/lib/content/files/parsers/zipped-xml";
import { htmlText } from "@/lib/content/readers/html/html-text";
import { prepareRtf } from "./prepare-rtf";

/** A page that holds only the text that a page shows. */
function shownOf(html: string, leftOut: LeftOut): string {
  const escaped = htmlText(html.replace(/<title\b[^<]*<\/title>/i, ""), leftOut)
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;");
  const paragraphs = escaped.split("\n\n").map((text) => `<p>${text.replaceAll("\n", "<br>")}</p>`);
  return `<html><head><meta charset="utf-8"></head><body>${paragraphs.join("")}</body></html>`;
}

/** Programs that write Word files often embed a whole page, or an RTF file, which may have hidden text of its own. */
export async function prepareChunks(zip: ZippedXml, leftOut: LeftOut): Promise<void> {
  for (const path of zip.paths(/\.(x?html?|mht(ml)?|rtf)$/i)) {
    const bytes = zip.bytesOf(path) as Buffer;
    if (/\.rtf$/i.test(path)) zip.replace(path, prepareRtf(bytes, leftOut));
    else if (/\.mht/i.test(path)) {
      const { html = "" } = await PostalMime.parse(bytes);
      const head = 'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="=part="\r\n\r\n';
      const part = `Content-Type: text/html; charset="utf-8"\r\nContent-Transfer-Encoding: 8bit\r\n\r\n${shownOf(html, leftOut)}`;
      zip.replace(path, Buffer.from(`${head}--=part=\r\n${part}\r\n--=part=--\r\n`));
    } else zip.replace(path, Buffer.from(shownOf((await decodeText(bytes)).text, leftOut)));
  }
}
