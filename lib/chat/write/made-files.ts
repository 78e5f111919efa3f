import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { AttachmentPart } from "@/lib/base/message/part";
import { IMAGE_TYPES } from "@/lib/base/message/tool-parts";
import { storeFile } from "@/lib/content/files/add-file";
import { linkFiles } from "@/lib/content/files/attached";
import { readerSlot } from "@/lib/content/files/parsers/reading";
import { database } from "@/lib/platform/storage/database";
import { lockConversationOf } from "@/lib/runs/run-store";
import type { Writing } from "./writing";

const MAX_FILES = 20;

/** Turns the files that a model or its tool sends into files of the reply, one after another and while the reply goes on. */
export class MadeFiles {
  private stored: Promise<AttachmentPart | undefined> = Promise.resolve(undefined);
  private count: number;

  constructor(private readonly writing: Writing) {
    this.count = writing.run.log.since(0).filter(({ type }) => type === "attachment").length;
  }

  /** Resolves with the reply's new part or, after a warning, with nothing. */
  add({
    mediaType = "",
    data = "",
    callId,
  }: Pick<AttachmentPart, "mediaType" | "data" | "callId">): Promise<AttachmentPart | undefined> {
    this.count++;
    if (this.count > MAX_FILES)
      return Promise.resolve(this.warn(`The model sent more than ${MAX_FILES} files, and the rest were not kept.`));
    const [kind, subtype = "bin"] = mediaType.toLowerCase().split(/\W+/);
    const name = `${kind === "image" ? "image" : "file"}-${this.count}.${subtype.slice(0, 8)}`;
    this.stored = this.stored
      .then(async () => {
        const part = await this.keep({ type: "attachment", name, callId }, data);
        if (part) this.writing.run.emit(part);
        return part;
      })
      .catch((error: unknown) => {
        const reason = isParlorError(error) ? error.message : "It could not be stored.";
        return this.warn(`The model also sent ${name}, which Parlor cannot show. ${reason}`);
      });
    return this.stored;
  }

  /** Resolves when every file has been added to the reply, or has left a warning. */
  settled(): Promise<unknown> {
    return this.stored;
  }

  /** It takes no signal: a file that has arrived is kept even if the reply is stopped. */
  private async keep(named: AttachmentPart, base64: string): Promise<AttachmentPart | undefined> {
    const { run, resolved } = this.writing;
    const { name } = named;
    const bytes = Buffer.from(base64, "base64");
    const parsed = await readerSlot.get()(name, [bytes]);
    const { mediaType } = parsed;
    if (named.callId && parsed.kind !== "image") return this.warn(`The tool sent ${name}, which is no picture.`);
    const part = { ...named, mediaType, size: bytes.length };
    if (resolved.temporary) {
      const isShowable = IMAGE_TYPES.some((type) => type === mediaType);
      if (isShowable) return { ...part, data: base64 };
      return this.warn(`The model also sent ${name}, which a temporary chat cannot keep.`);
    }
    const { id: fileId } = await storeFile(resolved.config.user, name, [bytes], parsed);
    const { conversationId } = run.info;
    if (conversationId)
      await database().transaction(async (transaction) => {
        await lockConversationOf(transaction, run.info);
        await linkFiles(transaction, [{ conversationId, parts: [{ ...part, fileId }] }]);
      });
    return { ...part, fileId };
  }

  private warn(message: string): undefined {
    this.writing.run.warnings.push({ code: "PART_NOT_SHOWN", message });
  }
}
