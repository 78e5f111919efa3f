import { Paperclip } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Part } from "@/db/schema/reply-types";

/** The files that an imported message came with. */
export function Attachments({ parts }: { parts: Part[] }): ReactNode {
  const translate = useTranslations("message");
  return parts.map(
    (part, index) =>
      part.type === "attachment" && (
        <p key={index} className="attachment hint" title={translate(part.text ? "attachmentText" : "attachmentName")}>
          <Paperclip />
          <span className="truncated">{part.name}</span>
        </p>
      ),
  );
}
