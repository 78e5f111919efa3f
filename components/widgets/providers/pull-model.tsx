import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode, SubmitEvent } from "react";
import { useJobState } from "@/components/kit/api/job-state";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Notice } from "@/components/kit/controls/notice";
import type { ProviderSummary } from "@/lib/models/providers/provider-summary";
import { suggestedOllamaModels } from "@/lib/models/providers/presets";
import { pullJobOf, pullModel } from "./pull-job";
import "./pull-model.css";

interface Props {
  provider: Pick<ProviderSummary, "id" | "models">;
  /** Called when a download ends, even if it failed or was cancelled. */
  onPulled(): void;
}

export function PullModel({ provider, onPulled }: Props): ReactNode {
  const translate = useTranslations("providers");
  const translateApp = useTranslations("app");
  const failureText = useFailureText();
  const { running, ended } = useJobState(pullJobOf(provider.id));
  const pull = (model: string): Promise<void> => pullModel(provider.id, model).then(onPulled);

  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    void pull(String(new FormData(event.currentTarget).get("model")).trim());
  }

  if (running) {
    const { status, completed = 0, total = 0 } = running.progress ?? {};
    const label = translate("pulling", { model: running.model });
    return (
      <div className="pull">
        <div>
          <p className="hint">
            {label} ·{" "}
            {completed < total
              ? translate("megabytes", { completed: Math.round(completed / 1e6), total: Math.round(total / 1e6) })
              : status}
          </p>
          <progress aria-label={label} max={total || undefined} value={total ? completed : undefined} />
        </div>
        <button className="button" onClick={running.cancel}>
          {translateApp("cancel")}
        </button>
      </div>
    );
  }
  const suggestions = suggestedOllamaModels.filter((model) => !provider.models.includes(model));
  return (
    <>
      <form className="pull" onSubmit={onSubmit}>
        <input
          className="input"
          name="model"
          required
          autoComplete="off"
          spellCheck={false}
          aria-label={translate("pullLabel")}
          placeholder={translate("pullPlaceholder")}
        />
        <button className="button">{translate("pull")}</button>
      </form>
      {suggestions.length > 0 && (
        <div className="suggestions">
          {suggestions.map((model) => (
            <button
              key={model}
              className="button"
              aria-label={translate("pullNamed", { model })}
              onClick={() => pull(model)}
            >
              <Download />
              {model}
            </button>
          ))}
        </div>
      )}
      {ended && (
        <Notice kind={ended.failure ? "error" : "success"}>
          {ended.failure ? failureText(ended.failure) : translate("pulled", { model: ended.model })}
        </Notice>
      )}
    </>
  );
}
