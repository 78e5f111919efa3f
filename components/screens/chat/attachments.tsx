import { Paperclip } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { FileChip } from "@/components/widgets/files/file-chip";
import type { Part } from "@/lib/base/message/part";

export function Attachments({ parts }: { parts: Part[] }): ReactNode {
  const stored = parts.flatMap((part) =>
    part.type === "attachment" && part.fileId ? { ...part, id: part.fileId } : [],
  );
  return (
    <>
      {stored.length > 0 && (
        <ul className="file-chips">
          {stored.map((file) => (
            <FileChip key={file.id} file={file} />
          ))}
        </ul>
      )}
      <Imported parts={parts} />
    </>
  );
}

/** The files that a message of another product came with. */
function Imported({ parts }: { parts: Part[] }): ReactNode {
  const translate = useTranslations("message");
  return parts.map((part, index) => {
    if (part.type !== "attachment" || part.fileId) return null;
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
