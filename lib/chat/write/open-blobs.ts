import { blobsIn, readReference } from "@/lib/base/message/blob-reference";
import type { Message } from "@/lib/base/message/message";
import type { Part, ToolResultPart } from "@/lib/base/message/part";
import { resultText } from "@/lib/base/message/tool-parts";
import { resolveBlob } from "@/lib/content/blobs/read-blobs";
import type { Draft } from "@/lib/models/prompts/draft";
import { builtInAdvisors } from "@/lib/steering/advisors/registry";
import type { Writing } from "./writing";

const MAX_IMAGE_BYTES = 19_000_000;
const MAX_RESULT_BYTES = 200_000_000;
const LEFT_OUT = "[An image of this result is not shown to you: newer images fill the request.]";

/**
 * Puts back what a step needs of the values that are stored apart: the tools' images, newest first as far as a request
 * can hold them. The model never gets a stored result, but a plugin's advisor is promised it.
 */
export async function openBlobs({ run, resolved: { config } }: Writing, draft: Draft): Promise<Draft> {
  if (!draft.messages.some(({ parts }) => blobsIn(parts).length > 0)) return draft;
  const hasPlugins = config.chain.some(({ name }) => !builtInAdvisors.some((advisor) => advisor.name === name));
  let imageBytes = 0;
  let resultBytes = 0;

  async function open(part: ToolResultPart): Promise<ToolResultPart> {
    const opened = { ...part };
    if (readReference(part.result)) {
      resultBytes += readReference(part.result)?.bytes ?? 0;
      const isWanted = hasPlugins && resultBytes <= MAX_RESULT_BYTES;
      opened.result = isWanted ? await resolveBlob(config.user, part.result) : part.forModel;
    }
    if (!part.images || part.foreign) return opened;
    opened.images = [];
    for (const image of part.images) {
      imageBytes += readReference(image.data)?.bytes ?? image.data.length;
      if (imageBytes <= MAX_IMAGE_BYTES)
        opened.images.push({ ...image, data: await resolveBlob(config.user, image.data) });
    }
    if (opened.images.length === part.images.length) return opened;
    run.warnings.push({
      code: "FILE_LEFT_OUT",
      message: "A tool's image was not sent: newer images fill the request.",
    });
    return { ...opened, forModel: `${part.forModel ?? resultText(part.result)}\n${LEFT_OUT}` };
  }

  const messages: Message[] = [];
  for (const message of draft.messages.toReversed()) {
    const parts: Part[] = [];
    for (const part of message.parts.toReversed()) parts.push(part.type === "tool_result" ? await open(part) : part);
    messages.push({ ...message, parts: parts.reverse() });
  }
  return { ...draft, messages: messages.reverse() };
}
