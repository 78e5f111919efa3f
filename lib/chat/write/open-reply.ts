import type { Message } from "@/lib/base/message/message";
import type { AttachmentPart, Part } from "@/lib/base/message/part";
import { numberPage, quotedPages } from "@/lib/base/message/source-numbers";
import { takeTurns } from "@/lib/base/process/take-turns";
import { mediaKindOf } from "@/lib/content/files/file-kinds";
import { readBytes, requireFile } from "@/lib/content/files/files";
import type { Media } from "@/lib/models/media-request";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import type { OpenReply } from "@/lib/steering/tools/tool";
import { currentDocuments } from "./hand-edits";
import { MadeFiles } from "./made-files";
import { formFor } from "./media";
import { filesOf } from "./open-tables";
import type { Writing } from "./writing";

export const ownerOfReply = ({ resolved }: Writing): Owner => ({ ...ownerOf(resolved.config.user), via: resolved.via });

/** The pictures of a branch, newest first. Those that a user attached together form one group. */
function pictureGroups(messages: Message[]): AttachmentPart[][] {
  const groups = messages.flatMap(({ role, parts }) => {
    const pictures = parts
      .filter((part) => part.type === "attachment")
      .filter(({ mediaType, fileId, data }) => mediaKindOf(mediaType) === "image" && (fileId ?? data));
    return role === "user" ? [pictures] : pictures.map((picture) => [picture]);
  });
  return groups.filter((group) => group.length > 0).reverse();
}

async function readPicture(
  { resolved }: Writing,
  { fileId, mediaType = "", data = "" }: AttachmentPart,
): Promise<Media> {
  if (!fileId) return { mediaType, bytes: Buffer.from(data, "base64") };
  const file = await requireFile(resolved.config.user, fileId);
  const chosen = formFor(resolved.model, file);
  return { mediaType: chosen.mediaType, bytes: await readBytes(file, chosen.form) };
}

export function openReplyOf(writing: Writing, room: number): OpenReply {
  const { run, history, emit } = writing;
  const files = new MadeFiles(writing);
  const inTurn = takeTurns(1);
  const parts = (): Part[] => run.log.since(0);
  return {
    emit,
    addPage(page) {
      const { number, part } = numberPage(parts(), page, quotedPages(history.messages));
      if (part) emit(part);
      return number;
    },
    warn: (warning) => void run.warnings.push(warning),
    addFile: (file) => files.add(file),
    pictures(skipped) {
      const groups = pictureGroups([...(history.unopened ?? history.messages), { role: "assistant", parts: parts() }]);
      return Promise.all((groups[skipped] ?? []).map((part) => readPicture(writing, part)));
    },
    files: () => filesOf(writing),
    withDocuments: (work) => inTurn(async () => work(await currentDocuments(writing))),
    room,
  };
}
