import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { AttachmentPart } from "@/lib/base/message/part";
import { mediaKindOf } from "@/lib/content/files/file-kinds";
import { type FileRow, type Form, readBytes } from "@/lib/content/files/files";
import type { Model } from "@/lib/models/model";
import { inputsOf } from "@/lib/models/providers/media-support";

const MAX_ORIGINAL = { bytes: 8_000_000, edge: 8000 };
const PLURALS = { image: "images", audio: "audio", video: "video" };

/** Chooses the original file, or the scaled copy if the provider would refuse the original or show it rotated. */
export function formFor(
  { endpoint }: Model,
  { size, mediaType, details }: FileRow,
): { form: Form; size: number; mediaType: string } {
  const { scaled, width = 0, height = 0 } = details;
  const acceptsOriginal =
    !endpoint.protocol.media.scaledImagesOnly &&
    /^image\/(png|jpeg)$/.test(mediaType) &&
    size <= MAX_ORIGINAL.bytes &&
    Math.max(width, height) <= MAX_ORIGINAL.edge;
  const usesScaled = scaled && (scaled.turned || !acceptsOriginal);
  return usesScaled ? { form: "scaled", ...scaled } : { form: "original", size, mediaType };
}

/** Why a model cannot be sent this image, audio or video, if it is known that it cannot. */
export function whyNotSent(model: Model, { mediaType = "" }: { mediaType?: string }): string | undefined {
  const kind = mediaKindOf(mediaType);
  if (!kind) return undefined;
  if (inputsOf(model)[kind] === false) return `${model.id} does not take ${PLURALS[kind]}`;
  const { audioFormats } = model.endpoint.protocol.media;
  const isOtherAudio = kind === "audio" && audioFormats && !audioFormats.mediaTypes.test(mediaType);
  return isOtherAudio ? `${model.id} takes audio only as ${audioFormats.names}` : undefined;
}

export function requireSendable(model: Model, { name, mediaType }: Pick<AttachmentPart, "name" | "mediaType">): void {
  const reason = whyNotSent(model, { mediaType });
  if (!reason) return;
  const advice =
    mediaKindOf(mediaType) === "audio"
      ? " An admin can have recordings transcribed, in Settings, Voice and pictures."
      : "";
  throw new ParlorError("INVALID_PARAMETER", `${reason}. Remove ${name}, or pick another model.${advice}`, {
    cause: "media",
  });
}

/** A file as the part that carries its bytes. `isTight` asks for the smaller form wherever there is one. */
export async function mediaPart(model: Model, file: FileRow, isTight = false): Promise<AttachmentPart> {
  const { form, mediaType } =
    isTight && file.details.scaled ? { form: "scaled" as const, ...file.details.scaled } : formFor(model, file);
  return {
    type: "attachment",
    name: file.name,
    mediaType,
    size: file.size,
    pages: file.details.pages,
    data: (await readBytes(file, form)).toString("base64"),
  };
}
