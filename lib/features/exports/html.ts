import katex from "katex";
import "katex/contrib/mhchem";
import type { Tokens } from "marked";
import { escapeHtml } from "@/lib/base/markdown/escape-html";
import { createParser, WEB_URL } from "@/lib/base/markdown/parser";
import type { ShownRun } from "@/lib/base/message/message-view";
import { numberOfWebSource, type WebSource } from "@/lib/base/message/parts";
import { yielding } from "@/lib/base/process/yielding";
import { resolveOutcome } from "@/lib/content/blobs/read-blobs";
import type { Owner } from "@/lib/platform/actor";
import {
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

const parser = createParser(
  { loadImage: "", taskDone: "Done", taskOpen: "Not done" },
  {
    extensions: ["formula", "blockFormula"].map((name) => ({ name, renderer: formula })),
    renderer: {
      code: ({ text }) => `<pre dir="ltr"><code>${escapeHtml(text)}</code></pre>`,
      image: ({ href, text }) =>
        WEB_URL.test(href) && `<a href="${escapeHtml(href)}" rel="noreferrer">${escapeHtml(text || href)}</a>`,
    },
  },
);

const render = (markdown: string): string => parser.write(parser.lex(markdown)).join("\n");

function writeToolRun(run: ShownRun): string {
  const images = (run.outcome?.images ?? []).map(
    ({ mediaType, data }) => `<img alt="" src="${escapeHtml(`data:${mediaType};base64,${data}`)}">`,
  );
  return `<details><summary>Tool: ${escapeHtml(run.name)}</summary><pre><code>${escapeHtml(toolJson(run))}</code></pre>${images.join("")}</details>`;
}

function writeWebSource(source: WebSource, index: number): string {
  const { url, title } = source;
  const name = escapeHtml(title);
  const link = WEB_URL.test(url) ? `<a href="${escapeHtml(url)}" rel="noreferrer">${name}</a>` : name;
  return `<p class="note">[${numberOfWebSource(source, index)}] ${link}</p>`;
}

async function* writeMessage(owner: Owner, message: ExportedMessage, images: ImageAddresses): AsyncGenerator<string> {
  const { role, reasoning, steps } = message;
  yield `<article>\n<header>${escapeHtml(speakerOf(message))}</header>\n`;
  if (reasoning.trim()) yield `<details><summary>Reasoning</summary>${render(reasoning)}</details>\n`;
  for (const { text, runs } of steps) {
    if (text) yield `${role === "user" ? `<div class="question">${escapeHtml(text)}</div>` : render(text)}\n`;
    for (const { outcome, ...run } of runs)
      yield `${writeToolRun({ ...run, outcome: outcome && (await resolveOutcome(owner, outcome)) })}\n`;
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
  for await (const message of yielding(currentBranch(record)))
    yield* writeMessage(record.conversation, message, images);
  yield "</html>\n";
}
