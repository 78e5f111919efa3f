import { Marked, type MarkedExtension, Renderer, type Token, Tokenizer } from "marked";
import cjkFriendly from "marked-cjk-friendly";
import { boundedLexer } from "./bounded-lexer";
import { escapeHtml } from "./escape-html";
import { languageOfFence } from "./fenced";
import { footnotes } from "./footnotes";
import { mathsSyntax } from "./maths-syntax";
import { operatorStars } from "./operator-stars";
import { pythonNames } from "./python-names";
import { keepSurplusCells } from "./table-cells";

/** The texts of the controls in rendered Markdown. A button whose label is absent is left out. */
export interface MarkdownLabels {
  copyCode?: string;
  copyTable?: string;
  saveTable?: string;
  loadImage: string;
  taskDone: string;
  taskOpen: string;
}

/** Turns Markdown into HTML in two steps, so that a caller can keep the tokens of finished blocks. */
export interface MarkdownParser {
  /** Text that cannot be parsed in time comes back as one code block. */
  lex(text: string): Token[];
  /** The HTML of each token that renders anything. Not yet sanitised. */
  write(tokens: Token[]): string[];
}

export const WEB_URL = /^https?:\/\//i;

export const isShown = ({ type }: Token): boolean => type !== "space" && type !== "def";

/** Sets `dir="auto"` on the outermost block only, because `auto` ignores the text of children that have a `dir`. */
const directed = (html: string): string =>
  html.replace(/^<ol (?=start="\d{3})/, '<ol class="long" ').replace(/^<(p|h\d|ul|ol|blockquote)\b/, '<$1 dir="auto"');

const BARE_URL_START = /^(https?:\/\/|ftp:\/\/|www\.)/i;
/** Chinese and Japanese go on after an address without a space: with punctuation, or straight after the host. */
const BARE_URL = /^(?:\w+:\/\/)?[!-.0-~]*(?:\/[^\s\u2018-\u201f\u2026\u3000-\u303f\uff00-\uff65]*)?/;
const UNSPACED = /[\u3040-\u30ff\u3400-\u9fff]/;
const SHORT_CELL_LENGTH = 6;

function buttons(labels: Record<string, string | undefined>): string {
  const html = Object.entries(labels).flatMap(([name, label]) =>
    label
      ? `<button type="button" class="${name}" aria-label="${escapeHtml(label)}" title="${escapeHtml(label)}"></button>`
      : [],
  );
  return html.length > 0 ? `<div class="block-buttons">${html.join("")}</div>` : "";
}

export function createParser(labels: MarkdownLabels, ...overrides: MarkedExtension[]): MarkdownParser {
  const marked = new Marked(
    { gfm: true, breaks: true },
    cjkFriendly(),
    mathsSyntax,
    operatorStars,
    pythonNames,
    footnotes,
    {
      // A tokenizer returns undefined for "no such token here", and false to fall back to marked's own.
      tokenizer: {
        html: () => undefined,
        tag: () => undefined,
        // Otherwise <std::string> would be a link.
        autolink: (text) => (/^<(https?:\/\/|mailto:|[^\s<>:@]+@)/i.test(text) ? false : undefined),
        url(text) {
          if (!BARE_URL_START.test(text)) return false;
          return Tokenizer.prototype.url.call(this, BARE_URL.exec(text)?.[0] ?? "");
        },
        // A line such as "[Note]: remember" would vanish as the definition of a link.
        def: (text) => (/^ {0,3}\[[^^].*\]:\s*<?(https?:|mailto:|[#/])/i.test(text) ? false : undefined),
        // A bare "42." is an answer, not an empty list.
        list: (text) => (/^\d+\.\s*$/.test(text) ? undefined : false),
        table(text) {
          const raw = this.rules.block.table.exec(text)?.[0];
          const token = raw && Tokenizer.prototype.table.call(this, keepSurplusCells(raw));
          return token ? { ...token, raw: raw.trimEnd() } : undefined;
        },
        del: (text) => (text.startsWith("~~") ? false : undefined),
      },
      renderer: {
        code({ text, lang }) {
          const language = escapeHtml(languageOfFence(lang));
          const button = buttons({ "copy-code": labels.copyCode });
          return `<div class="code-block" dir="ltr" data-language="${language}">${button}<pre tabindex="0"><code>${escapeHtml(text)}</code></pre></div>`;
        },
        link({ href, title, tokens }) {
          const label = this.parser.parseInline(tokens);
          if (!WEB_URL.test(href) && !/^mailto:/i.test(href)) return label;
          return `<a href="${escapeHtml(href)}"${title ? ` title="${escapeHtml(title)}"` : ""} target="_blank" rel="noopener noreferrer">${label}</a>`;
        },
        // A remote image loads only on a click: a prompt injection could make the model leak the chat in its URL.
        image({ href, text }) {
          const host = WEB_URL.test(href) && URL.canParse(href) ? new URL(href).host : undefined;
          if (!host)
            return /^data:image\/(png|jpeg|gif|webp);/.test(href)
              ? `<img src="${escapeHtml(href)}" alt="${escapeHtml(text)}">`
              : escapeHtml(text);
          const caption = escapeHtml(`${labels.loadImage}${text && `: ${text}`} (${host})`);
          return `<span class="remote-image"><button type="button" title="${escapeHtml(href)}" data-url="${escapeHtml(href)}" data-alt="${escapeHtml(text)}">${caption}</button></span>`;
        },
        checkbox: ({ checked }) =>
          `<input type="checkbox" disabled${checked ? " checked" : ""} aria-label="${escapeHtml(checked ? labels.taskDone : labels.taskOpen)}"> `,
        table(token) {
          // Add a line break before the first row too, so that the HTML of every row starts the same way.
          const table = Renderer.prototype.table
            .call(this, token)
            .replace("<tbody>", "<tbody>\n")
            .replace(/(<code>.*?<\/code>)|&lt;br ?\/?&gt;/gi, (_match: string, code?: string) => code ?? "<br>");
          const controls = buttons({ "copy-table": labels.copyTable, "save-table": labels.saveTable });
          return `<div class="table-block" dir="auto"><div class="table-scroll" tabindex="0">${table}</div>${controls}</div>`;
        },
        // A line can break after any Chinese character, so a narrow screen would make columns one character wide.
        tablecell(cell) {
          if (!UNSPACED.test(cell.text)) return false;
          const size = cell.text.length > SHORT_CELL_LENGTH ? "long-cell" : "short-cell";
          return Renderer.prototype.tablecell.call(this, cell).replace(/^<t[hd]/, `$& class="${size}"`);
        },
      },
    },
  );
  marked.use(...overrides);
  return {
    lex: boundedLexer(marked),
    write: (tokens) => tokens.filter(isShown).map((token) => directed(marked.parser([token]))),
  };
}
