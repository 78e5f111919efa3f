import { Paperclip } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { FileChip } from "@/components/widgets/files/file-chip";
import type { AttachmentPart } from "@/lib/base/message/part";

export function Attachments({ attachments }: { attachments: AttachmentPart[] }): ReactNode {
  const stored = attachments.flatMap((part) => (part.fileId ? { ...part, id: part.fileId } : []));
  return (
    <>
      {stored.length > 0 && (
        <ul className="file-chips">
          {stored.map((file) => (
            <FileChip key={file.id} file={file} />
          ))}
        </ul>
      )}
      <Imported attachments={attachments} />
    </>
  );
}

/** Attachments of a message imported from another product. They have a name and perhaps text, but no stored file. */
function Imported({ attachments }: { attachments: AttachmentPart[] }): ReactNode {
  const translate = useTranslations("message");
  return attachments.map((part, index) => {
    if (part.fileId) return null;
    const Chip = part.text ? "summary" : "p";
    const chip = (
      <Chip key={index} className="attachment hint" title={translate(part.text ? "attachmentText" : "attachmentName")}>
        <Paperclip />
        <span className="truncated">{part.name}</span>
      </Chip>
    );
    return part.text ? (
      <details key={index} className="attached-text">
        {chip}
        <pre className="plain-text" tabIndex={0}>
          {part.text}
        </pre>
      </details>
    ) : (
      chip
    );
  });
}
