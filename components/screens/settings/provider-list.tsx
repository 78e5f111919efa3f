import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi, useFailureText } from "@/components/kit/browser/requests";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { PullModel } from "@/components/widgets/providers/pull-model";
import type { ProviderSummary } from "@/lib/models/providers/catalog";
import type { Page } from "@/lib/platform/storage/page";
import { ProviderForm } from "./provider-form";

const readProviders = (): Promise<Result<Page<ProviderSummary>>> => callApi("/v1/providers?limit=1000");

export function ProviderList({ adding }: { adding: boolean }): ReactNode {
  const translate = useTranslations("providers");
  const { catalog, showToast } = useShell();
  const failureText = useFailureText();
  const [answer, setAnswer] = useState<Result<Page<ProviderSummary>>>();
  const [editing, setEditing] = useState<ProviderSummary | "new" | undefined>(adding ? "new" : undefined);
  const providers = answer?.value?.items;

  useEffect(() => void readProviders().then(setAnswer), []);

  useEffect(() => void (adding && history.replaceState(null, "", location.pathname)), [adding]);

  function refresh(): void {
    void readProviders().then(setAnswer);
    catalog.refresh();
  }

  async function remove({ id, name }: ProviderSummary): Promise<void> {
    if (!confirm(translate("confirmRemove", { name }))) return;
    const { failure } = await callApi(`/v1/providers/${id}`, "DELETE");
    if (failure) showToast({ text: failureText(failure) });
    refresh();
  }

  return (
    <section>
      <header>
        <div>
          <h2>{translate("title")}</h2>
          <p className="hint">{translate("hint")}</p>
        </div>
        <button className="button primary" disabled={!providers} onClick={() => setEditing("new")}>
          <Plus />
          {translate("add")}
        </button>
      </header>
      {!answer && <div className="skeleton" />}
      {answer?.failure && <Notice kind="error">{failureText(answer.failure)}</Notice>}
      {providers?.length === 0 && <p className="provider hint">{translate("none")}</p>}
      {providers?.map((provider) => (
        <div key={provider.id} className="provider" role="group" aria-label={provider.name}>
          <header>
            <div>
              <h3>{provider.name}</h3>
              <p className="hint">
                {[
                  provider.baseUrl,
                  !provider.problem && translate("modelCount", { count: provider.models.length }),
                  provider.source !== "settings" && translate(provider.source),
                ]
                  .filter(Boolean)
                  .join(" · ")}
              </p>
            </div>
            <button className="button" onClick={() => setEditing(provider)}>
              {translate("edit")}
            </button>
            {provider.source === "settings" && (
              <button className="button danger" onClick={() => remove(provider)}>
                {translate("remove")}
              </button>
            )}
          </header>
          {provider.problem && <Notice kind="error">{provider.problem.message}</Notice>}
          {provider.preset === "ollama" && !provider.problem && <PullModel provider={provider} onPulled={refresh} />}
        </div>
      ))}
      {editing && providers && (
        <ProviderForm
          saved={editing === "new" ? undefined : editing}
          takenIds={providers.map(({ id }) => id)}
          onSaved={refresh}
          onClose={() => setEditing(undefined)}
        />
      )}
    </section>
  );
}
