import { Download, Laptop } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { Dialog } from "@/components/kit/controls/dialog";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { DownloadState } from "@/components/widgets/local-models/download-state";
import { LocalModelList } from "@/components/widgets/local-models/local-model-list";
import { SuggestionFacts } from "@/components/widgets/local-models/suggestion-facts";
import {
  type LocalModelPage,
  type LocalModels,
  useLocalModels,
} from "@/components/widgets/local-models/use-local-models";
import { Choice } from "./choice";

export function LocalChoice({ onDone }: { onDone(): void }): ReactNode {
  const translate = useTranslations();
  const local = useLocalModels();
  const [showsAll, setShowsAll] = useState(false);
  const isReady = local.resource.value?.items.some(({ kind }) => kind === "chat");
  if (isReady && showsAll) setShowsAll(false);
  useEffect(() => {
    if (isReady) onDone();
  }, [isReady, onDone]);

  return (
    <Choice icon={Laptop} title={translate("firstRun.local")} hint={translate("firstRun.localHint")}>
      <Loaded resource={local.resource}>{(page) => <Offer page={page} local={local} />}</Loaded>
      {local.failure && !showsAll && <Notice kind="error">{local.failure}</Notice>}
      <button className="link-button" onClick={() => setShowsAll(true)}>
        {translate("firstRun.otherModels")}
      </button>
      {showsAll && (
        <Dialog title={translate("localModels.title")} wide onClose={() => setShowsAll(false)}>
          <LocalModelList local={local} chatOnly />
        </Dialog>
      )}
    </Choice>
  );
}

function Offer({ page, local }: { page: LocalModelPage; local: LocalModels }): ReactNode {
  const translate = useTranslations();
  const suggestion = page.suggested.find(({ kind, recommended }) => kind === "chat" && recommended);
  // Only the recommended model's failure is shown here. The dialog with all models shows the others.
  const download =
    page.items.find(({ status, useForSearch }) => status === "adding" && !useForSearch) ??
    page.items.find(({ name, error }) => error && name === suggestion?.name);
  if (download)
    return (
      <div>
        <strong>{local.titleOf(download)}</strong>
        <DownloadState model={download} local={local} />
      </div>
    );
  if (!suggestion?.fits) return <Notice kind="info">{translate("firstRun.noneFits")}</Notice>;
  return (
    <>
      <p>
        <strong>{suggestion.title}</strong>
        <SuggestionFacts suggestion={suggestion} />
      </p>
      <button className="button primary" aria-disabled={local.isBusy} onClick={() => local.add(suggestion.name)}>
        <Download />
        {translate("firstRun.download")}
      </button>
      {page.mayBeOneOfSeveral && <p className="hint">{translate("localModels.several")}</p>}
    </>
  );
}
