import { ChevronDown, Plus, X } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useShell } from "@/components/kit/state/shell-context";
import { MAX_COMPARED_MODELS } from "@/lib/conversations/limits";
import { useModelName } from "./model-name";

/** Opens the list of models under an element. */
export function useModelPopup(): (anchor: HTMLElement, onChoose: (model: string) => unknown, model?: string) => void {
  const { show } = useShell();
  return (anchor, onChoose, model) => {
    refresh("/v1/models");
    void show(import("./model-popup"), { anchor, model, onChoose });
  };
}

export function ModelPicker({
  model,
  onChoose,
}: {
  model: string | undefined;
  onChoose(model: string): void;
}): ReactNode {
  const translate = useTranslations("models");
  const nameOf = useModelName();
  const openPopup = useModelPopup();
  return (
    <button
      className="model-picker"
      aria-label={model && translate("current", { name: nameOf(model) })}
      aria-haspopup="dialog"
      onClick={({ currentTarget }) => openPopup(currentTarget, onChoose, model)}
    >
      <span className="truncated">{model ? nameOf(model) : translate("choose")}</span>
      <ChevronDown />
    </button>
  );
}

/** The further models that the next message also goes to. */
export function ComparedModelsPicker({
  models,
  enabled,
  onChange,
}: {
  models: string[];
  /** Whether to show the button that adds a model. */
  enabled: boolean;
  onChange(models: string[]): void;
}): ReactNode {
  const translate = useTranslations("models");
  const nameOf = useModelName();
  const openPopup = useModelPopup();
  return (
    <div className="rival-picker">
      {models.map((model, index) => (
        <button
          key={index}
          className="badge"
          aria-label={translate("remove", { name: nameOf(model) })}
          onClick={() => onChange(models.toSpliced(index, 1))}
        >
          <span className="truncated">{nameOf(model)}</span>
          <X />
        </button>
      ))}
      {enabled && models.length < MAX_COMPARED_MODELS - 1 && (
        <button
          className="compare"
          title={translate("compareHint")}
          aria-haspopup="dialog"
          onClick={({ currentTarget }) => openPopup(currentTarget, (model) => onChange([...models, model]))}
        >
          <Plus />
          {translate("compare")}
        </button>
      )}
    </div>
  );
}
