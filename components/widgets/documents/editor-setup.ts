import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

/** The classes of markdown.css, so that code has the same colours as in a reply. */
const highlighting = HighlightStyle.define([
  { tag: tags.comment, class: "token-comment" },
  { tag: [tags.keyword, tags.tagName, tags.heading], class: "token-keyword" },
  { tag: [tags.string, tags.regexp, tags.monospace], class: "token-string" },
  { tag: [tags.number, tags.bool, tags.null, tags.atom, tags.link], class: "token-constant" },
  { tag: [tags.function(tags.variableName), tags.typeName, tags.attributeName], class: "token-function" },
]);

export const viewing: Extension = [lineNumbers(), EditorView.lineWrapping, syntaxHighlighting(highlighting)];

export const editing: Extension = [
  history(),
  indentOnInput(),
  bracketMatching(),
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, indentWithTab]),
];

/** A language that is not listed here is edited without colours. */
export async function languageSupport(language: string): Promise<Extension> {
  switch (language) {
    case "html":
    case "svg":
    case "xml":
    case "vue":
      return (await import("@codemirror/lang-html")).html();
    case "javascript":
    case "typescript":
    case "jsx":
    case "tsx":
      return (await import("@codemirror/lang-javascript")).javascript({
        jsx: true,
        typescript: language.startsWith("t"),
      });
    case "markdown":
      return (await import("@codemirror/lang-markdown")).markdown();
    case "python":
      return (await import("@codemirror/lang-python")).python();
    case "css":
      return (await import("@codemirror/lang-css")).css();
    case "json":
    case "vega-lite":
      return (await import("@codemirror/lang-json")).json();
    default:
      return [];
  }
}
