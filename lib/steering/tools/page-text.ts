import { convert, type SelectorDefinition } from "html-to-text";

const SKIPPED = ["script", "style", "noscript", "template", "svg", "img", "nav", "[hidden]"];
const HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"];
const MAX_DEPTH = 200;
const MAX_TAGS = 100_000;

/** A page's title and words, with its links as full addresses. */
export function pageText(html: string, address: URL): string {
  // The parser's time is quadratic in the nesting depth of unclosed tags.
  if (html.split("<", MAX_TAGS + 1).length > MAX_TAGS) throw new Error("The page has over 100,000 tags.");
  const pathRewrite = (href: string): string => URL.parse(href, address)?.href ?? href;
  const selectors: SelectorDefinition[] = [
    ...SKIPPED.map((selector) => ({ selector, format: "skip" })),
    ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } })),
    { selector: "title", format: "paragraph" },
    { selector: "tr", format: "block" },
    { selector: "td", format: "inlineSurround", options: { suffix: " | " } },
    { selector: "th", format: "inlineSurround", options: { suffix: " | " } },
    { selector: "a", options: { pathRewrite, hideLinkHrefIfSameAsText: true } },
  ];
  const text = convert(html, {
    wordwrap: false,
    baseElements: { selectors: [] },
    limits: { maxDepth: MAX_DEPTH },
    selectors,
  });
  if (!text.trim()) throw new Error("The page has no text. It may need JavaScript, which is not run.");
  return text.replace(/\n{3,}/g, "\n\n").trim();
}
