import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useShell } from "@/components/kit/state/shell-context";
import type { Source } from "@/lib/base/message/parts";
import "@/components/widgets/files/files.css";

export function useOpenSource(): (source: Source | undefined) => void {
  const { show } = useShell();
  return (source) =>
    source &&
    void show(import("@/components/widgets/files/file-dialog"), {
      file: { id: source.fileId, name: source.name },
      source,
    });
}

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
