import { Ban, Pencil } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { usePages } from "@/components/kit/api/use-pages";
import { useTime } from "@/components/kit/browser/use-time";
import { IconButton } from "@/components/kit/controls/icon-button";
import { PagedList } from "@/components/kit/controls/paged-list";
import { SecretDialog } from "@/components/kit/controls/secret-dialog";
import { Section } from "@/components/kit/controls/section";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { ApiKey } from "@/lib/access/accounts/api-keys";
import { KeyDialog } from "./key-dialog";

export function KeyList(): ReactNode {
  const translate = useTranslations("keys");
  const time = useTime();
  const succeeds = useToastOnFailure();
  const { admin, userId } = useShell();
  const [editing, setEditing] = useState<{ saved?: ApiKey }>();
  const [newKey, setNewKey] = useState<string>();
  const keys = usePages("GET /v1/keys", { query: { everyone: admin } });

  function closeDialog(key?: string): void {
    setEditing(undefined);
    setNewKey(key);
  }

  function revoke({ id }: ApiKey, name: string): void {
    if (confirm(translate("confirmRevoke", { name })))
      void succeeds(callApi("DELETE /v1/keys/{id}", { params: { id } }));
  }

  const factsOf = ({ scopes, lastUsedAt, expiresAt, status, ...key }: ApiKey): unknown[] => [
    key.userId !== userId && key.email,
    key.workspaceName && translate("inWorkspace", { name: key.workspaceName }),
    scopes?.map((scope) => translate(`scopeNames.${scope}`)).join("; ") ?? translate("full"),
    lastUsedAt ? translate("used", { time: time(lastUsedAt) }) : translate("unused"),
    expiresAt && status === "active" && translate("until", { time: time(expiresAt) }),
  ];
  const link = (text: ReactNode): ReactNode => (
    <a href="/reference" target="_blank">
      {text}
    </a>
  );

  return (
    <Section
      title={translate("title")}
      hint={translate.rich("hint", { link })}
      add={[translate("add"), () => setEditing({})]}
    >
      <PagedList list={keys} empty={translate("none")}>
        {(key) => {
          const name = key.name || translate("unnamed");
          return (
            <div key={key.id} role="group" aria-label={name}>
              <p>
                <strong>{name}</strong> <code>{key.start}…</code>
                <span className="hint">{factsOf(key).filter(Boolean).join(" · ")}</span>
                {key.status === "active" && key.blockedBy && (
                  <span className="hint">{translate(`blockedBy.${key.blockedBy}`)}</span>
                )}
              </p>
              {key.status === "active" && key.blockedBy && (
                <span className="tag" data-status="failed">
                  {translate("notWorking")}
                </span>
              )}
              {key.status === "active" ? (
                <>
                  <IconButton icon={Pencil} label={translate("edit")} onClick={() => setEditing({ saved: key })} />
                  <IconButton icon={Ban} label={translate("revoke")} onClick={() => revoke(key, name)} />
                </>
              ) : (
                <span className="tag">{translate(key.status)}</span>
              )}
            </div>
          );
        }}
      </PagedList>
      {editing && <KeyDialog {...editing} onClose={closeDialog} />}
      {newKey && (
        <SecretDialog
          title={translate("made")}
          hint={translate("madeHint")}
          value={newKey}
          onClose={() => closeDialog()}
        />
      )}
    </Section>
  );
}
