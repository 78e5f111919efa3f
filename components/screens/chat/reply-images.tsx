import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { Dialog } from "@/components/kit/controls/dialog";
import type { AttachmentPart } from "@/lib/base/message/part";

/** A temporary chat's image is not stored, so it has its data in place of an id. */
function addressOf({ fileId, mediaType, data }: AttachmentPart, form: "image" | "content"): string {
  return fileId ? `/api/v1/files/${fileId}/${form}` : `data:${mediaType};base64,${data}`;
}

/** The images that a model or its tool made, each with a larger view and a download. */
export function ReplyImages({ parts }: { parts: AttachmentPart[] }): ReactNode {
  const translate = useTranslations("pictures");
  const [enlarged, setEnlarged] = useState<AttachmentPart>();
  return (
    <div className="made-images">
      {parts.map((part) => (
        <figure key={part.name}>
          <button type="button" title={translate("enlarge")} onClick={() => setEnlarged(part)}>
            <img src={addressOf(part, "image")} alt={part.name} />
          </button>
          <a
            className="icon-button"
            href={addressOf(part, "content")}
            download={part.name}
            aria-label={translate("downloadNamed", { name: part.name })}
          >
            <Download />
          </a>
        </figure>
      ))}
      {enlarged && (
        <Dialog title={enlarged.name} wide onClose={() => setEnlarged(undefined)}>
          <img className="enlarged" src={addressOf(enlarged, "image")} alt={enlarged.name} />
          <div className="row">
            <a className="button" href={addressOf(enlarged, "content")} download={enlarged.name}>
              <Download />
              {translate("download")}
            </a>
          </div>
        </Dialog>
      )}
    </div>
  );
}
