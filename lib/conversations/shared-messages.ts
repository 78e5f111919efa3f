import { documentBlock, followDocuments, type ShownDocument } from "@/lib/base/chat-documents/document-blocks";
import type { SharedMessage } from "@/lib/base/domain/share";
import { chartOf, chartSpecOf } from "@/lib/base/drawings/query-chart";
import { fenced } from "@/lib/base/markdown/fenced";
import { madeFiles, type ShownRun, viewOf } from "@/lib/base/message/message-view";
import { withoutCitations } from "@/lib/base/message/source-numbers";
import { yielding } from "@/lib/base/process/yielding";
import { resolveBlob } from "@/lib/content/blobs/read-blobs";
import type { Owner } from "@/lib/platform/actor";
import type { MessageRow } from "./branch";

/** A block with the numbers that the call's chart shows, and no others. Empty for a call without a chart. */
async function chartBlock(owner: Owner, run: ShownRun): Promise<string> {
  const spec = chartOf(run) && chartSpecOf(run, await resolveBlob(owner, run.outcome?.result));
  return spec ? `\n\n${fenced(spec, "vega-lite")}\n\n` : "";
}

const documentText = (document: ShownDocument): string =>
  `\n\n\`${document.name.replaceAll("`", "")}\`\n\n${document.language === "markdown" ? document.content : documentBlock(document)}`;

async function sharedMessage(owner: Owner, row: MessageRow, documents: ShownDocument[]): Promise<SharedMessage> {
  const { role, model, parts } = row;
  const { steps, attachments, sources, webSources } = viewOf(parts);
  const numbers = sources.map(({ number }) => number);
  let content = "";
  for (const { text, runs } of steps) {
    content += withoutCitations(text, numbers);
    for (const run of runs) content += await chartBlock(owner, run);
  }
  content += documents.map(documentText).join("");
  const made = role === "assistant" ? madeFiles(attachments) : [];
  const images = made.filter(({ mediaType }) => mediaType.startsWith("image/")).map(({ id, name }) => ({ id, name }));
  return { role, model, content, ...(images.length > 0 && { images }), ...(webSources.length > 0 && { webSources }) };
}

/** The messages of a branch that have anything to share. */
export async function sharedMessages(owner: Owner, branch: MessageRow[]): Promise<SharedMessage[]> {
  const documentsAt = followDocuments(branch);
  const messages: SharedMessage[] = [];
  for await (const row of yielding(branch)) messages.push(await sharedMessage(owner, row, documentsAt(row)));
  return messages.filter(({ content, images }) => content || images);
}
