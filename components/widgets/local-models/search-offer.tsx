import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { Notice } from "@/components/kit/controls/notice";
import { DownloadState } from "./download-state";
import { SuggestionFacts } from "./suggestion-facts";
import { useLocalModels } from "./use-local-models";

/**
 * Offers an admin an embedding model for semantic search. `onReady` is called once the model is ready, and must be
 * stable between renders.
 */
export function SearchOffer({ onReady }: { onReady(): void }): ReactNode {
  const translate = useTranslations("localModels");
  const local = useLocalModels();
  const { items = [], suggested = [], mayBeOneOfSeveral } = local.resource.value ?? {};
  const chosen = items.find(({ useForSearch }) => useForSearch);
  const isReady = chosen?.status === "ready";
  useEffect(() => {
    if (isReady) onReady();
  }, [isReady, onReady]);

  const own = items.find(({ kind }) => kind === "embedding");
  const suggestion = suggested.find(({ kind }) => kind === "embedding");
  if (!suggestion || isReady) return null;
  return (
    <div className="search-offer" role="group" aria-label={translate("searchOffer")}>
      <div className="row spread wrap">
        <p>
          <strong>{translate("searchOffer")}</strong>
          <span className="hint model-facts">{translate("searchOfferHint")}</span>
          {!own && !chosen && <SuggestionFacts suggestion={suggestion} />}
        </p>
        {!chosen && (
          <button
            className="button"
            aria-disabled={local.isBusy}
            onClick={() => (own ? local.searchWith(own) : local.add(suggestion.name, true))}
          >
            {!own && <Download />}
            {translate("turnOn")}
          </button>
        )}
      </div>
      {chosen && <DownloadState model={chosen} local={local} />}
      {mayBeOneOfSeveral && <p className="hint">{translate("several")}</p>}
      {local.failure && <Notice kind="error">{local.failure}</Notice>}
    </div>
  );
}
