import katex from "katex";
import "katex/contrib/mhchem";
import { type Token, type Tokens, walkTokens } from "marked";
import { documentBlock } from "@/lib/base/chat-documents/document-blocks";
import { drawingKindOf } from "@/lib/base/drawings/drawing";
import type { QueryResult } from "@/lib/base/domain/file";
import { asQueryResult, chartSpecOf, isQuery } from "@/lib/base/drawings/query-chart";
import { escapeHtml } from "@/lib/base/markdown/escape-html";
import { languageOfFence } from "@/lib/base/markdown/fenced";
import { createParser, WEB_URL } from "@/lib/base/markdown/parser";
import type { ShownRun } from "@/lib/base/message/message-view";
import { numberOfWebSource, type WebSource } from "@/lib/base/message/parts";
import { yielding } from "@/lib/base/process/yielding";
import { resolveOutcome } from "@/lib/content/blobs/read-blobs";
import type { Owner } from "@/lib/platform/actor";
import { ExportDrawings } from "./drawings";
import {
  captionOf,
  type ConversationRecord,
  currentBranch,
  type ExportedMessage,
  type ImageAddresses,
  imagesOf,
  notesOf,
  speakerOf,
  toolJson,
} from "./record";

// This Content-Security-Policy keeps the exported page from running scripts or loading anything from the network.
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const MAX_TABLE_ROWS = 200;

const STYLE = `
body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; color: #21221f; background: #fff; font: 16px/1.6 -apple-system, "Segoe UI", Inter, Roboto, system-ui, sans-serif; overflow-wrap: anywhere }
article { margin-top: 1.75rem }
article > header, .note, details, blockquote { color: #62625b }
article > header { font-size: 0.8rem; font-weight: 600 }
article > header, h1, h2, h3, summary { break-after: avoid }
article > header + * { margin-top: 0.35rem }
.question { padding: 0.6rem 0.9rem; border-radius: 10px; background: #f0ede6; white-space: pre-wrap; unicode-bidi: plaintext; print-color-adjust: exact }
.note, details { font-size: 0.875rem }
pre { padding: 0.7rem 0.9rem; border: 1px solid #dcd8cf; border-radius: 8px; white-space: pre-wrap }
code { font: 0.85em/1.5 ui-monospace, Menlo, Consolas, monospace }
blockquote { margin-inline: 0; padding-inline-start: 1rem; border-inline-start: 3px solid #dcd8cf }
table { border-collapse: collapse }
th, td { padding: 0.35rem 0.7rem; border: 1px solid #dcd8cf }
tr, img, math { break-inside: avoid }
img { max-width: 100% }
.drawing { display: block; max-height: 90vh; margin: 1rem auto }
a { color: #1f6a5c }
@page { margin: 18mm }
@media print { body { max-width: none; margin: 0; font-size: 11pt } details:not([open]) { display: none } }`;

function formula({ source, display }: Tokens.Generic): string {
  try {
    return katex.renderToString(source as string, {
      output: "mathml",
      displayMode: display as boolean,
      strict: "ignore",
      maxSize: 20,
    });
  } catch {
    return `<code>${escapeHtml(source as string)}</code>`;
  }
}

/** The HTML of each code block that has been drawn. */
const drawn = new WeakMap<Token, string>();

const parser = createParser(
  { loadImage: "", taskDone: "Done", taskOpen: "Not done" },
  {
    extensions: ["formula", "blockFormula"].map((name) => ({ name, renderer: formula })),
    renderer: {
      code(token) {
        const source = `<pre dir="ltr"><code>${escapeHtml(token.text)}</code></pre>`;
        const drawing = drawn.get(token);
        return drawing ? `${drawing}<details><summary>Source</summary>${source}</details>` : source;
      },
      image: ({ href, text }) =>
        WEB_URL.test(href) && `<a href="${escapeHtml(href)}" rel="noreferrer">${escapeHtml(text || href)}</a>`,
    },
  },
);

async function render(markdown: string, drawings?: ExportDrawings): Promise<string> {
  const tokens = parser.lex(markdown);
  const blocks: Tokens.Code[] = [];
  void walkTokens(tokens, (token) => void (token.type === "code" && blocks.push(token as Tokens.Code)));
  for (const block of blocks) {
    const kind = drawingKindOf(languageOfFence(block.lang), block.text);
    if (kind && drawings) drawn.set(block, await drawings.htmlOf(kind, block.text));
  }
  return parser.write(tokens).join("\n");
}

function writeToolRun(run: ShownRun): string {
  const images = (run.outcome?.images ?? []).map(
    ({ mediaType, data }) => `<img alt="" src="${escapeHtml(`data:${mediaType};base64,${data}`)}">`,
  );
  return `<details><summary>Tool: ${escapeHtml(run.name)}</summary><pre><code>${escapeHtml(toolJson(run))}</code></pre>${images.join("")}</details>`;
}

function writeTable({ columns, rows }: QueryResult): string {
  const lineOf = (tag: string, cells: unknown[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(String(cell ?? ""))}</${tag}>`).join("")}</tr>`;
  const lines = [lineOf("th", columns), ...rows.slice(0, MAX_TABLE_ROWS).map((row) => lineOf("td", row))];
  const rest = rows.length > MAX_TABLE_ROWS ? `<p class="note">The first ${MAX_TABLE_ROWS} rows.</p>` : "";
  return `<table>${lines.join("")}</table>${rest}`;
}

function writeWebSource(source: WebSource, index: number): string {
  const { url, title } = source;
  const name = escapeHtml(title);
  const link = WEB_URL.test(url) ? `<a href="${escapeHtml(url)}" rel="noreferrer">${name}</a>` : name;
  return `<p class="note">[${numberOfWebSource(source, index)}] ${link}</p>`;
}

async function* writeMessage(
  owner: Owner,
  message: ExportedMessage,
  images: ImageAddresses,
  drawings: ExportDrawings,
): AsyncGenerator<string> {
  const { role, reasoning, steps } = message;
  yield `<article>\n<header>${escapeHtml(speakerOf(message))}</header>\n`;
  if (reasoning.trim()) yield `<details><summary>Reasoning</summary>${await render(reasoning)}</details>\n`;
  for (const { text, runs } of steps) {
    if (text)
      yield `${role === "user" ? `<div class="question">${escapeHtml(text)}</div>` : await render(text, drawings)}\n`;
    for (const run of runs) {
      const outcome = run.outcome && (await resolveOutcome(owner, run.outcome));
      const table = isQuery(run) && asQueryResult(outcome?.result);
      const chart = chartSpecOf(run, outcome?.result);
      yield `${writeToolRun({ ...run, outcome })}${table ? writeTable(table) : ""}${chart ? await drawings.htmlOf("vega-lite", chart) : ""}\n`;
    }
  }
  for (const document of message.documents) {
    const body = await render(document.language === "markdown" ? document.content : documentBlock(document), drawings);
    yield `<p class="note">${escapeHtml(captionOf(document))}</p>${body}\n`;
  }
  const extras = [
    ...imagesOf(message, images).map(
      ({ name, address }) => `<img alt="${escapeHtml(name)}" src="${escapeHtml(address)}">`,
    ),
    ...message.webSources.map(writeWebSource),
    ...notesOf({ ...message, webSources: [] }).map((note) => `<p class="note">${escapeHtml(note)}</p>`),
  ];
  yield [...extras, "</article>\n"].join("\n");
}

export async function* writeHtml(record: ConversationRecord, images: ImageAddresses): AsyncGenerator<string> {
  const title = escapeHtml(record.conversation.title);
  yield `<!doctype html>
<html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width">
<title>${title}</title>
<style>${STYLE}</style>
<h1 dir="auto">${title}</h1>
`;
  const drawings = new ExportDrawings(record.conversation.userId);
  try {
    for await (const message of yielding(currentBranch(record)))
      yield* writeMessage(record.conversation, message, images, drawings);
  } finally {
    drawings.end();
  }
  yield "</html>\n";
}
