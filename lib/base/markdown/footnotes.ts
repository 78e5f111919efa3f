import type { MarkedExtension, Token } from "marked";
import { escapeHtml } from "./escape-html";

const MARK = /^\[\^([^\s[\]]{1,40})\]/;
const NOTE = /^ {0,3}\[\^([^\s[\]]{1,40})\]:[ \t]*(.*(?:\n {2,}\S.*)*)\n?/;
const NOTE_OPENER = /\n {0,3}\[\^[^\s[\]]{1,40}\]:/;

/** The labels that each lexer has seen a note for. It reads all blocks before any of their text. */
const labelsOf = new WeakMap<object, Set<string>>();

const raised = (label: string): string => `<sup class="footnote-mark">${escapeHtml(label)}</sup>`;

/**
 * Footnotes, with each note where it was written. marked-footnote gathers them at the end of the document, which a text
 * that is rendered block by block does not have.
 */
export const footnotes: MarkedExtension = {
  extensions: [
    {
      name: "footnote",
      level: "block",
      start(text) {
        const end = text.indexOf("\n\n");
        const index = (end === -1 ? text : text.slice(0, end)).search(NOTE_OPENER);
        return index === -1 ? undefined : index + 1;
      },
      tokenizer(text) {
        const [raw, label = "", note = ""] = NOTE.exec(text) ?? [];
        if (!raw) return undefined;
        labelsOf.set(this.lexer, (labelsOf.get(this.lexer) ?? new Set<string>()).add(label));
        return { type: "footnote", raw, label, tokens: this.lexer.inline(note.replace(/\n +/g, " ")) };
      },
      renderer({ label, tokens }) {
        return `<p class="footnote">${raised(label as string)} ${this.parser.parseInline(tokens as Token[])}</p>`;
      },
    },
    {
      name: "footnoteMark",
      level: "inline",
      tokenizer(text) {
        const [raw, label = ""] = MARK.exec(text) ?? [];
        // Without a note, [^a-z] is a regular expression.
        const isMark = /^[1-9]\d?$/.test(label) || labelsOf.get(this.lexer)?.has(label);
        return raw && isMark ? { type: "footnoteMark", raw, label } : undefined;
      },
      renderer: ({ label }) => raised(label as string),
    },
  ],
};
