import { Paperclip } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Part } from "@/db/schema/reply-types";

/** The files that an imported message came with. */
export function Attachments({ parts }: { parts: Part[] }): ReactNode {
  const translate = useTranslations("message");
  return parts.map((part, index) => {
    if (part.type !== "attachment") return null;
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
