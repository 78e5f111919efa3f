import type { MarkedExtension } from "marked";
import { numberOfWebSource } from "@/lib/base/message/parts";
import { escapeHtml } from "./escape-html";
import { WEB_URL } from "./parser";

const CITATION = /^[[【](\d{1,3}(?:\s?[,，]\s?\d{1,3}){0,20})[\]】](?!\()/;

const NEW_TAB = 'target="_blank" rel="noopener noreferrer"';

/** A page of the web that a text may cite by its number, or else by its place in a list. */
export interface Link {
  url: string;
  title: string;
  number?: number;
}

function linkTo({ url, title }: Link, number: number): string {
  if (!WEB_URL.test(url)) return `[${number}]`;
  return `<a class="citation" href="${escapeHtml(url)}" title="${escapeHtml(title)}" ${NEW_TAB}>${number}</a>`;
}

/** Turns [1] and [1, 2] into buttons for the numbers of `passages`, and into links for the other numbers of `links`. */
export function citations(passages: number[], links: Link[] = []): MarkedExtension {
  const pages = new Map(links.map((link, index) => [numberOfWebSource(link, index), link]));
  for (const number of passages) pages.delete(number);
  const isCitable = (number: number): boolean => passages.includes(number) || pages.has(number);
  function write(number: number): string {
    const page = pages.get(number);
    return page
      ? linkTo(page, number)
      : `<button type="button" class="citation" data-source="${number}">${number}</button>`;
  }
  return {
    renderer: {
      // OpenAI and OpenRouter cite with an ordinary link, which gets its source's number too.
      link({ href, tokens }) {
        const [number] = [...pages].find(([, { url }]) => url === href) ?? [];
        if (!number || !WEB_URL.test(href)) return false;
        return `<a href="${escapeHtml(href)}" ${NEW_TAB}>${this.parser.parseInline(tokens)}</a>${write(number)}`;
      },
    },
    extensions: [
      {
        name: "citation",
        level: "inline",
        start: (text) => /【\d/.exec(text)?.index,
        tokenizer(text) {
          const [raw, list = ""] = CITATION.exec(text) ?? [];
          const numbers = list.split(/[,，]/).map(Number);
          const isKnown = raw && !this.lexer.state.inLink && numbers.every(isCitable);
          return isKnown ? { type: "citation", raw, numbers } : undefined;
        },
        renderer: ({ numbers }) => (numbers as number[]).map(write).join(""),
      },
    ],
  };
}
