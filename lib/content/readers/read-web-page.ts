import { Readability } from "@mozilla/readability";
import { parseHTML } from "linkedom";
import { htmlText } from "./html/html-text";
import { markdownPassages } from "@/lib/content/files/parsers/passages";
import { type FileContent, unreadable } from "@/lib/content/files/parsers/reading";

const UNSEEN = 'nav, [hidden], [style*="display:none"], [style*="display: none"]';

function documentOf(html: string): Document {
  // This parser does not supply the elements that a page may leave out.
  const whole = /<body[\s>]/i.test(html)
    ? html
    : `<body>${html.replace(/<\/?(!doctype|html|head)\b[^>]*>/gi, "")}</body>`;
  const { document } = parseHTML(
    /<html[\s>]/i.test(whole) ? whole : `<html>${whole.replace(/<!doctype[^>]*>/i, "")}</html>`,
  );
  for (const element of document.querySelectorAll(UNSEEN)) element.remove();
  // Addresses would fill the passages, and a model cannot follow them.
  for (const link of document.querySelectorAll("a[href]")) link.setAttribute("href", "/");
  return document;
}

/** A page's main text as Markdown. */
export function readWebPage(html: string): FileContent {
  const document = documentOf(html);
  const titleElement = document.querySelector("title");
  const title = titleElement?.textContent.replace(/\s+/g, " ").trim();
  titleElement?.remove();
  const body = document.body.innerHTML;
  const text = htmlText(new Readability(document).parse()?.content ?? body).trim();
  if (!text) throw unreadable("empty", "The page has no text. It may need JavaScript, which is not run.");
  const passages = markdownPassages(text);
  return { kind: "markdown", mediaType: "text/markdown", passages, details: { title: title || undefined } };
}
