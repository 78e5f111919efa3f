import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { byteSize } from "@/lib/base/text/byte-size";
import type { Offer } from "@/lib/models/providers/local-models";
import "./local-models.css";

export function SuggestionFacts({ suggestion }: { suggestion: Offer["suggested"][number] }): ReactNode {
  const translate = useTranslations("localModels");
  return (
    <span className="hint model-facts">
      {translate("downloadSize", { size: byteSize(suggestion.bytes) })} ·{" "}
      <a href={suggestion.url} target="_blank" rel="noreferrer">
        {suggestion.licence}
      </a>
    </span>
  );
}
