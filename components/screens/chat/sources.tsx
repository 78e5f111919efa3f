import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Source } from "@/lib/base/message/parts";
import { useOpenSource } from "./use-open-source";
import "@/components/widgets/files/files.css";

/** The passages that a reply was given. */
export function SourceList({ sources }: { sources: Source[] }): ReactNode {
  const translate = useTranslations("message");
  const open = useOpenSource();
  return (
    <ul className="file-chips">
      {sources.map((source) => (
        <li key={source.number} className="file-chip">
          <button type="button" onClick={() => open(source)}>
            <span className="source-number">{source.number}</span>
            <span className="truncated">
              {source.page ? translate("sourcePage", { name: source.name, page: source.page }) : source.name}
            </span>
          </button>
        </li>
      ))}
    </ul>
  );
}
