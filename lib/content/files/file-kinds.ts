import type { FileKind, MediaKind } from "@/lib/base/domain/file";

export const MAX_FILES = 10;

const mediaKinds: MediaKind[] = ["image", "audio", "video"];
export const fileKinds = ["pdf", "word", "excel", "text", "markdown", "html", "csv", "json", "code", ...mediaKinds] as [
  FileKind,
  ...FileKind[],
];

export const mediaKindOf = (mediaType = ""): MediaKind | undefined =>
  mediaKinds.find((kind) => mediaType.startsWith(`${kind}/`));
