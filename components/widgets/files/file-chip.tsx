import { FileText, Film, Music, X } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import { mediaKindOf } from "@/lib/content/files/file-kinds";
import { type ShownFile, sizeText } from "./shown-file";
import "./files.css";

const icons: Record<string, typeof FileText> = { audio: Music, video: Film };

/** A stored file. A click shows what was read from it. */
export function FileChip({ file, onRemove }: { file: ShownFile; onRemove?(): void }): ReactNode {
  const translate = useTranslations("attach");
  const locale = useLocale();
  const { show } = useShell();
  const { id, name, mediaType, size = 0 } = file;
  const kind = mediaKindOf(mediaType);
  const Icon = icons[kind ?? ""] ?? FileText;
  return (
    <li className="file-chip">
      <button type="button" title={name} onClick={() => show(import("./file-dialog"), { file })}>
        {kind === "image" ? <img src={`/api/v1/files/${id}/image`} alt="" loading="lazy" /> : <Icon />}
        <div>
          <span className="truncated" dir="auto">
            {name}
          </span>
          <span className="hint">{sizeText(size, locale)}</span>
        </div>
      </button>
      {onRemove && <IconButton icon={X} label={translate("remove", { name })} onClick={onRemove} />}
    </li>
  );
}
