import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useCatalog } from "@/components/kit/state/shell-data";
import { useModelName } from "@/components/widgets/models/model-name";
import type { MediaKind } from "@/lib/base/domain/file";
import { MAX_FILES, mediaKindOf } from "@/lib/content/files/file-kinds";
import type { StoredFile } from "@/lib/content/files/files";
import { AttachedNotes } from "./attached-notes";
import { FileChip } from "./file-chip";
import { UploadList, useUploads } from "./upload-list";
import { discardFile, type FileSource } from "./upload-queue";

/** Files that the user has just picked, pasted or dropped. */
export interface Offer {
  files: FileSource[];
  /** The files were dropped. If any looks like a chat export, they are imported instead of attached. */
  dropped?: boolean;
}

interface Props {
  /** The oldest offer whose upload has not begun. */
  offer: Offer | undefined;
  onTaken(offer: Offer): void;
  attached: StoredFile[];
  /** The models that the message goes to, which are checked for support of images, audio and video. */
  models: string[];
  onChange(attached: StoredFile[]): void;
  /**
   * Called on mounting and on each change. True blocks sending: a file is uploading, or a model cannot take its kind.
   */
  onHold(held: boolean): void;
}

/** About the share of a window that is left beside the reply and a short chat. */
const ROOM_FOR_FILES = 0.6;
const EXPORT_MARK =
  /"(chat_messages|messagesTree|exportAt|parlor-conversation|childrenIds|current_node|mapping|safeHtmlItem|exportType|schemaHash)"/;

async function isExport(file: File): Promise<boolean> {
  if (/\.zip$/i.test(file.name)) return true;
  if (!/\.json$/i.test(file.name)) return false;
  return EXPORT_MARK.test(await file.slice(0, 200_000).text());
}

/** The files of the message that is being written. */
export default function AttachmentTray({ offer, onTaken, attached, models, onChange, onHold }: Props): ReactNode {
  const translate = useTranslations("attach");
  const { show } = useShell();
  const nameOf = useModelName();
  const offered = useCatalog().models;
  const [tooMany, setTooMany] = useState(false);
  // Two uploads may end before the next render.
  const latest = useRef(attached);
  useEffect(() => {
    latest.current = attached;
  }, [attached]);
  const { queue, uploads, pending } = useUploads((file) => {
    latest.current = [...latest.current, file];
    onChange(latest.current);
  });

  async function upload({ files, dropped }: Offer): Promise<void> {
    const own = files.filter((file) => file instanceof File);
    const isImport = dropped && (await Promise.all(own.map(isExport))).some(Boolean);
    if (isImport) return show(import("@/components/widgets/conversations/import-panel"), { files: own });
    const room = MAX_FILES - attached.length - pending;
    setTooMany(files.length > room);
    queue.add(files.slice(0, room));
  }
  const take = useEffectEvent((taken: Offer) => upload(taken).finally(() => onTaken(taken)));
  useEffect(() => {
    if (offer) void Promise.resolve(offer).then(take);
  }, [offer]);

  const kinds = [...new Set(attached.flatMap(({ mediaType }) => mediaKindOf(mediaType) ?? []))];
  const mediaModels = useApi("GET /v1/media-models", { enabled: kinds.length > 0 }).value;

  /** What becomes of a kind of media with a model that may not take it. */
  function fateOf(
    id: string,
    kind: MediaKind,
  ): "transcribed" | "onlyEdited" | "onlyText" | "notTaken" | "maybeNotTaken" | undefined {
    const model = offered?.find((each) => each.id === id);
    const takes = model?.inputs[kind] ?? null;
    if (takes) return undefined;
    if (kind !== "image" && mediaModels?.transcription) return "transcribed";
    if (takes === null) return "maybeNotTaken";
    if (kind !== "image") return "notTaken";
    return mediaModels?.image && model?.tools !== false ? "onlyEdited" : "onlyText";
  }

  const mediaWarnings = models.flatMap((id) =>
    kinds.flatMap((kind) => {
      const fate = fateOf(id, kind);
      return fate ? { model: nameOf(id), kind, fate } : [];
    }),
  );
  const tables = attached.filter((file) => file.tables?.length);
  const tableTokens = tables.reduce((sum, { tokens }) => sum + tokens, 0);
  const partlySeen = (offered ?? [])
    .filter(
      ({ id, tools, contextSize }) =>
        models.includes(id) && tools === false && tableTokens > contextSize * ROOM_FOR_FILES,
    )
    .map(({ id }) => ({ model: nameOf(id), name: tables.map(({ name }) => name).join(", ") }));
  const offersPages = offered?.some(({ id, inputs }) => models.includes(id) && inputs.pdf);
  const held = pending > 0 || mediaWarnings.some(({ fate }) => fate === "notTaken");
  const reportHold = useEffectEvent(onHold);
  useLayoutEffect(() => reportHold(held), [held]);

  function remove(file: StoredFile): void {
    setTooMany(false);
    onChange(attached.filter((other) => other !== file));
    discardFile(file);
  }

  return (
    <>
      {tooMany && attached.length + pending > 0 && (
        <Notice kind="error">{translate("tooMany", { limit: MAX_FILES })}</Notice>
      )}
      {mediaWarnings.map(({ model, kind, fate }) => (
        <Notice key={model + kind} kind={fate === "notTaken" ? "error" : "info"}>
          {translate(fate, { model, what: translate(`media.${kind}`) })}
        </Notice>
      ))}
      {partlySeen.map(({ model, name }) => (
        <Notice key={model + name} kind="info">
          {translate("partlySeen", { model, name })}
        </Notice>
      ))}
      {attached.map((file) => (
        <AttachedNotes key={file.id} file={file} offersPages={offersPages} />
      ))}
      <UploadList queue={queue} uploads={uploads} />
      {attached.length > 0 && (
        <ul className="file-chips" aria-label={translate("attached")}>
          {attached.map((file) => (
            <FileChip key={file.id} file={file} onRemove={() => remove(file)} />
          ))}
        </ul>
      )}
    </>
  );
}
