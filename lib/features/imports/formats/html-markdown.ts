import { gfm } from "@joplin/turndown-plugin-gfm";
import Turndown from "turndown";
import { raised } from "@/lib/content/files/parsers/markdown";

const FORMULA = /(\$\$[^$]+\$\$|\$[^$\n]+\$)/;

const converter = new Turndown({
  headingStyle: "atx",
  codeBlockStyle: "fenced",
  bulletListMarker: "-",
  emDelimiter: "*",
  hr: "---",
});
converter.use(gfm);
converter.addRule("raised", { filter: "sup", replacement: raised });
converter.remove(["script", "style"]);

// Formulas stand in the text as LaTeX, which escaping would break.
const escape = converter.escape.bind(converter);
converter.escape = (text: string): string =>
  text
    .split(FORMULA)
    .map((piece, index) => (index % 2 === 1 ? piece : escape(piece)))
    .join("");

/** A reply that was exported as HTML, in the Markdown in which it was written. */
export const markdownOf = (html: string): string => converter.turndown(html);
