import type { MarkedExtension } from "marked";
import { escapeHtml } from "./escape-html";
import { WEB_URL } from "./parser";

const CITATION = /^[[【](\d{1,3}(?:\s?[,，]\s?\d{1,3}){0,20})[\]】](?!\()/;

const NEW_TAB = 'target="_blank" rel="noopener noreferrer"';

/** A page of the web that a text may cite by its place in a list. */
export interface Link {
  url: string;
  title: string;
}

function linkTo({ url, title }: Link, number: number): string {
  if (!WEB_URL.test(url)) return `[${number}]`;
  return `<a class="citation" href="${escapeHtml(url)}" title="${escapeHtml(title)}" ${NEW_TAB}>${number}</a>`;
}

/** Turns [1] and [1, 2] into buttons for the first `passages` numbers, and into links for the other numbers of `links`. */
export function citations(passages: number, links: Link[] = []): MarkedExtension {
  const count = Math.max(passages, links.length);
  const write = (number: number): string =>
    number <= passages
      ? `<button type="button" class="citation" data-source="${number}">${number}</button>`
      : linkTo(links[number - 1] as Link, number);
  return {
    renderer: {
      // OpenAI and OpenRouter cite with an ordinary link, which gets its source's number too.
      link({ href, tokens }) {
        const number = links.findIndex(({ url }) => url === href) + 1;
        if (number <= passages || !WEB_URL.test(href)) return false;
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
          const isKnown = raw && !this.lexer.state.inLink && numbers.every((number) => number >= 1 && number <= count);
          return isKnown ? { type: "citation", raw, numbers } : undefined;
        },
        renderer: ({ numbers }) => (numbers as number[]).map(write).join(""),
      },
    ],
  };
}
