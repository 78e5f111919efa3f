import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useBreakageCheck } from "@/components/kit/state/use-breakage-check";
import { PullModel } from "@/components/widgets/providers/pull-model";
import type { ProviderSummary } from "@/lib/models/providers/provider-summary";
import { ProviderForm } from "./provider-form";

/** `adding` opens the form for a new provider at once. It comes from ?add in the URL, which is then removed. */
export function ProviderList({ adding }: { adding: boolean }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("providers");
  const { showToast } = useShell();
  const failureText = useFailureText();
  const { value, failure } = useApi("GET /v1/providers", { query: { limit: 1000 } });
  const [editing, setEditing] = useState<ProviderSummary | "new" | undefined>(adding ? "new" : undefined);
  const providers = value?.items;

  useEffect(() => {
    if (adding) history.replaceState(null, "", `${location.pathname}?tab=providers`);
  }, [adding]);

  const isWanted = useBreakageCheck();
  const onChanged = (): void => refresh("/v1/providers", "/v1/models");

  async function remove({ id, name }: ProviderSummary): Promise<void> {
    if (!(await isWanted({ kind: "provider", id }, { question: translate("confirmRemove", { name }) }))) return;
    const { failure } = await callApi("DELETE /v1/providers/{id}", { params: { id } });
    if (failure) showToast({ text: failureText(failure) });
    refresh("/v1/models");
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
      {!value && !failure && <div className="skeleton" />}
      {failure && <Notice kind="error">{failureText(failure)}</Notice>}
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
          {provider.problem && <Notice kind="error">{serverText(provider.problem.message)}</Notice>}
          {provider.preset === "ollama" && !provider.problem && <PullModel provider={provider} onPulled={onChanged} />}
        </div>
      ))}
      {editing && providers && (
        <ProviderForm
          saved={editing === "new" ? undefined : editing}
          takenIds={providers.map(({ id }) => id)}
          onSaved={onChanged}
          onClose={() => setEditing(undefined)}
        />
      )}
    </section>
  );
}
