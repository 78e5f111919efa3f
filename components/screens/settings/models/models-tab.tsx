import { Eye, EyeOff, Pencil } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useApi } from "@/components/kit/api/use-api";
import { IconButton } from "@/components/kit/controls/icon-button";
import { TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import { useShell } from "@/components/kit/state/shell-context";
import { ModelFacts, useFactWords } from "@/components/widgets/models/model-facts";
import { matchesQuery } from "@/components/widgets/models/model-search";
import { DefaultModels } from "./default-models";
import { type ManagedModel, ModelDialog } from "./model-dialog";

const FIRST_SHOWN = 50;

export function ModelsTab(): ReactNode {
  const translate = useTranslations("modelSettings");
  const models = useApi("GET /v1/models/settings");
  return (
    <>
      <Section title={translate("defaults")} hint={translate("defaultsHint")}>
        <DefaultModels />
      </Section>
      <Section title={translate("all")} hint={translate("allHint")}>
        <Loaded resource={models}>
          {({ items }) =>
            items.length > 0 ? <ModelList models={items} /> : <p className="hint">{translate("none")}</p>
          }
        </Loaded>
      </Section>
    </>
  );
}

function ModelList({ models }: { models: ManagedModel[] }): ReactNode {
  const translate = useTranslations("modelSettings");
  const failureText = useFailureText();
  const wordsOf = useFactWords();
  const { showToast } = useShell();
  const [query, setQuery] = useState("");
  const [showsAll, setShowsAll] = useState(false);
  const [editing, setEditing] = useState<ManagedModel>();

  function tagsOf({ default: isDefault, price, corrections: { hidden, ...others } }: ManagedModel): string[] {
    const tags = { default: isDefault, hidden, corrected: Object.keys(others).length > 0, unpriced: !price };
    return Object.entries(tags).flatMap(([tag, applies]) => (applies ? translate(`tags.${tag as "default"}`) : []));
  }
  const matches = models.filter((model) => matchesQuery(model, [wordsOf(model), ...tagsOf(model)].join(" "), query));

  async function setHidden(chosen: ManagedModel[], hidden: boolean): Promise<void> {
    const body = { models: chosen.map(({ id }) => id), hidden };
    const { failure } = await callApi("PATCH /v1/models/settings", { body });
    if (failure) showToast({ text: failureText(failure) });
  }

  return (
    <>
      <TextField type="search" label={translate("search")} value={query} onChange={setQuery} />
      <header>
        <p className="hint" role="status">
          {translate("count", { count: matches.length })}
        </p>
        {matches.length > 1 &&
          [true, false].map((hidden) => (
            <button key={String(hidden)} className="button" onClick={() => setHidden(matches, hidden)}>
              {translate(hidden ? "hideThese" : "showThese")}
            </button>
          ))}
      </header>
      <ul className="managed-models">
        {matches.slice(0, showsAll ? undefined : FIRST_SHOWN).map((model) => {
          const { id, title, corrections } = model;
          const isHidden = corrections.hidden ?? false;
          return (
            <li key={id} aria-label={title} data-hidden={isHidden}>
              <div className="model-text">
                <span className="truncated">{title}</span>
                <span className="hint truncated">{[id, ...tagsOf(model)].join(" · ")}</span>
                <ModelFacts model={model} />
              </div>
              <IconButton icon={Pencil} label={translate("edit", { name: title })} onClick={() => setEditing(model)} />
              <IconButton
                icon={isHidden ? EyeOff : Eye}
                label={translate(isHidden ? "show" : "hide", { name: title })}
                onClick={() => setHidden([model], !isHidden)}
              />
            </li>
          );
        })}
      </ul>
      {!showsAll && matches.length > FIRST_SHOWN && (
        <button className="button add" onClick={() => setShowsAll(true)}>
          {translate("listMore", { count: matches.length - FIRST_SHOWN })}
        </button>
      )}
      {editing && <ModelDialog model={editing} onClose={() => setEditing(undefined)} />}
    </>
  );
}
