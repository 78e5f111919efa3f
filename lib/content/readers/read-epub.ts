import { posix } from "node:path";
import { decodeText } from "@/lib/base/text/decode-text";
import { LeftOut } from "@/lib/base/text/left-out";
import { markdownPassages } from "@/lib/content/files/parsers/passages";
import { damaged, type FileText, unreadable } from "@/lib/content/files/parsers/reading";
import { ZippedXml } from "@/lib/content/files/parsers/zipped-xml";
import { HtmlStyles } from "./html/html-styles";
import { htmlText } from "./html/html-text";

function pathOf(base: string, href: string | null): string {
  return posix.join(posix.dirname(base), decodeURIComponent(href ?? ""));
}

/** HTML has no empty-element tags, so its parser would take all that follows <title/> for the title. */
const withEndTags = (xhtml: string): string =>
  xhtml.replace(/<(?!br|hr|img|meta|link|input)([\w:]+)(\s[^<>]*)?\/>/g, "<$1$2></$1>");

/** The chapters, in reading order. */
export async function readEpub(bytes: Buffer): Promise<FileText> {
  const book = new ZippedXml(bytes, "e-book");
  const packagePath = book.elements("META-INF/container.xml", "rootfile")[0]?.getAttribute("full-path");
  if (!packagePath) throw damaged("e-book");
  const items = book.elements(packagePath, "item");
  const paths = new Map(items.map((item) => [item.getAttribute("id"), pathOf(packagePath, item.getAttribute("href"))]));
  const chapters = book.elements(packagePath, "itemref").map((item) => paths.get(item.getAttribute("idref")) ?? "");
  const encrypted = book.elements("META-INF/encryption.xml", "CipherReference");
  if (encrypted.some((reference) => chapters.includes(pathOf(".", reference.getAttribute("URI")))))
    throw unreadable("locked", "This e-book is copy-protected (DRM), so it cannot be read.");

  const leftOut = new LeftOut();
  const sheets = new Map<string, HtmlStyles>();
  function stylesFor(path: string, html: string): HtmlStyles {
    const linked = [...html.matchAll(/href=["']([^"'<>]{1,200}\.css)["']/g)].map(([, href = ""]) => pathOf(path, href));
    const known = sheets.get(linked.join());
    if (known) return known;
    const styles = new HtmlStyles();
    for (const sheet of linked) styles.add(book.bytesOf(sheet)?.toString() ?? "");
    sheets.set(linked.join(), styles);
    return styles;
  }
  const texts: string[] = [];
  for (const path of chapters) {
    const chapter = book.bytesOf(path);
    if (!chapter) leftOut.count("brokenParts");
    const { text: html } = await decodeText(chapter ?? Buffer.alloc(0));
    const body = withEndTags(html).replace(/<title\b[^<]*<\/title>/, "");
    texts.push(htmlText(body, leftOut, stylesFor(path, html)));
  }
  return { passages: markdownPassages(`${texts.filter(Boolean).join("\n\n")}\n`), details: leftOut.details };
}
