import { ChevronLeft, ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import type { DocumentVersion } from "@/lib/base/chat-documents/chat-documents";

interface Props {
  versions: DocumentVersion[];
  index: number;
  onChoose(index: number): void;
}

export function VersionBar({ versions, index, onChoose }: Props): ReactNode {
  const translate = useTranslations("documents");
  const step = (to: number): object => ({
    "aria-disabled": !versions[to],
    onClick: () => versions[to] && onChoose(to),
  });
  return (
    <div className="version-bar">
      <IconButton icon={ChevronLeft} label={translate("older")} {...step(index - 1)} />
      <span className="hint" role="status">
        {translate("version", { number: index + 1, count: versions.length, by: versions[index]?.by ?? "model" })}
      </span>
      <IconButton icon={ChevronRight} label={translate("newer")} {...step(index + 1)} />
    </div>
  );
}
