import { Download, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, type SubmitEvent, useState } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { useBreakageCheck } from "@/components/kit/state/use-breakage-check";
import { byteSize } from "@/lib/base/text/byte-size";
import type { LocalModelStatus, Offer } from "@/lib/models/providers/local-models";
import { DownloadState } from "./download-state";
import { SuggestionFacts } from "./suggestion-facts";
import type { LocalModels } from "./use-local-models";

/** The installed models, those that Parlor suggests, and a field to add any other. */
export function LocalModelList({ local, chatOnly }: { local: LocalModels; chatOnly?: boolean }): ReactNode {
  const translate = useTranslations("localModels");
  const [source, setSource] = useState("");

  async function addTyped(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (await local.add(source)) setSource("");
  }

  return (
    <Loaded resource={local.resource}>
      {({ items, suggested, mayBeOneOfSeveral }) => (
        <>
          {mayBeOneOfSeveral && <Notice kind="info">{translate("several")}</Notice>}
          <div className="items local-models">
            {items.map((model) => (
              <OwnModel key={model.name} model={model} local={local} />
            ))}
            {suggested
              .filter(({ name }) => !items.some((model) => model.name === name))
              .filter(({ kind }) => kind === "chat" || !chatOnly)
              .map((suggestion) => (
                <Suggestion key={suggestion.name} suggestion={suggestion} local={local} />
              ))}
          </div>
          <form className="model-source" onSubmit={addTyped}>
            <TextField
              label={translate("source")}
              hint={translate("sourceHint")}
              required
              maxLength={2000}
              spellCheck={false}
              value={source}
              onChange={setSource}
            />
            <button className="button" aria-disabled={local.isBusy}>
              {translate("add")}
            </button>
          </form>
          {local.failure && <Notice kind="error">{local.failure}</Notice>}
        </>
      )}
    </Loaded>
  );
}

function OwnModel({ model, local }: { model: LocalModelStatus; local: LocalModels }): ReactNode {
  const translate = useTranslations("localModels");
  const { name, source, bytes, kind, fits, useForSearch } = model;
  const title = local.titleOf(model);
  const readyLabel = useForSearch ? "inUse" : "ready";
  const question = translate(source.startsWith("hf:") ? "confirmDelete" : "confirmForget", { name: title });
  const isWanted = useBreakageCheck();

  async function remove(): Promise<void> {
    if (await isWanted({ kind: "model", id: `local/${name}` }, { question })) await local.remove(name);
  }

  return (
    <div role="group" aria-label={title}>
      <div>
        <strong>{title}</strong>
        {kind && (
          <span className="hint">
            {translate(`kinds.${kind}`)} · {byteSize(bytes)}
          </span>
        )}
        <DownloadState model={model} local={local} />
      </div>
      {kind === "embedding" && !useForSearch && (
        <button className="button" onClick={() => local.searchWith(model)}>
          {translate("useForSearch")}
        </button>
      )}
      {kind && (
        <>
          <span className="tag" data-status={fits ? "completed" : "failed"}>
            {translate(fits ? readyLabel : "tooLarge")}
          </span>
          <IconButton icon={Trash} label={translate("remove", { name: title })} onClick={remove} />
        </>
      )}
    </div>
  );
}

function Suggestion({ suggestion, local }: { suggestion: Offer["suggested"][number]; local: LocalModels }): ReactNode {
  const translate = useTranslations("localModels");
  const { name, title, kind, machine, fits, recommended } = suggestion;
  return (
    <div className="wrapping" role="group" aria-label={title}>
      <div>
        <strong>{title}</strong>
        <span className="hint">{translate(`uses.${machine ?? "search"}`)}</span>
        <SuggestionFacts suggestion={suggestion} />
      </div>
      {!fits && <span className="tag">{translate("tooLarge")}</span>}
      {fits && recommended && kind === "chat" && (
        <span className="tag" data-status="completed">
          {translate("suits")}
        </span>
      )}
      <button
        className="button"
        aria-label={translate("downloadNamed", { name: title })}
        disabled={!fits}
        onClick={() => local.add(name, kind === "embedding")}
      >
        <Download />
        {translate("download")}
      </button>
    </div>
  );
}
