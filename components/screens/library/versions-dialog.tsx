import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Dialog } from "@/components/kit/controls/dialog";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Failure } from "@/lib/base/message/outcome";
import type { Document } from "@/lib/content/library/documents";
import { type Described, type KindName, kinds } from "./kinds";

export function VersionsDialog({
  kind,
  document,
  onClose,
}: { kind: KindName; document: Document<Described> } & Closable): ReactNode {
  const translate = useTranslations("library");
  const locale = useLocale();
  const failureText = useFailureText();
  const params = { id: document.id };
  const [cursor, setCursor] = useState("");
  const versions = useApi(`GET /v1/${kind}/{id}/versions`, { params, query: { limit: 20, cursor } });
  const [failure, setFailure] = useState<Failure>();

  async function restore(version: number): Promise<void> {
    const { failure } = await callApi(`POST /v1/${kind}/{id}/restore`, { params, body: { version } });
    setFailure(failure);
    if (!failure) onClose();
  }

  return (
    <Dialog title={translate("versionsOf", { name: document.name })} wide onClose={onClose}>
      {failure && <Notice kind="error">{failureText(failure)}</Notice>}
      <Loaded resource={versions}>
        {({ items, nextCursor }) => (
          <>
            {items.map(({ version, createdAt, body }) => (
              <section key={version} className="field" aria-label={translate("version", { version })}>
                <div className="row spread">
                  <span>
                    <strong>{translate("version", { version })}</strong>{" "}
                    <span className="hint">
                      {body.name} ·{" "}
                      {new Date(createdAt).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" })}
                    </span>
                  </span>
                  {!cursor && version === items[0]?.version ? (
                    <span className="tag">{translate("current")}</span>
                  ) : (
                    <button className="button" onClick={() => restore(version)}>
                      {translate("restore")}
                    </button>
                  )}
                </div>
                <pre className="shown-text" tabIndex={0}>
                  {kinds[kind].gist(body)}
                </pre>
              </section>
            ))}
            {nextCursor && (
              <button className="button add" onClick={() => setCursor(nextCursor)}>
                {translate("older")}
              </button>
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
