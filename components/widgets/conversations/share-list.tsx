import { Link2 } from "lucide-react";
import Link from "next/link";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Dialog } from "@/components/kit/controls/dialog";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Failure } from "@/lib/base/message/outcome";

/** The share links of one conversation, with a button to create one. Without `conversationId`, all the user's links. */
export function ShareList({ conversationId }: { conversationId?: string }): ReactNode {
  const translate = useTranslations("share");
  const failureText = useFailureText();
  const list = useApi("GET /v1/shares", { query: { limit: 1000, conversationId } });
  const shares = list.value?.items;
  const [failure = list.failure, setFailure] = useState<Failure>();
  const moment = new Intl.DateTimeFormat(useLocale(), { dateStyle: "medium", timeStyle: "short" });

  async function create(id: string): Promise<void> {
    setFailure((await callApi("POST /v1/conversations/{id}/shares", { params: { id } })).failure);
    refresh("/v1/shares");
  }

  async function revoke(id: string): Promise<void> {
    setFailure((await callApi("DELETE /v1/shares/{id}", { params: { id } })).failure);
  }

  return (
    <>
      {conversationId && (
        <button className="button primary" onClick={() => create(conversationId)}>
          <Link2 />
          {translate("create")}
        </button>
      )}
      {failure && <Notice kind="error">{failureText(failure)}</Notice>}
      {!conversationId && shares?.length === 0 && <p className="nothing">{translate("none")}</p>}
      {shares?.map((share) => {
        // The address that this browser uses is the one that is known to work.
        const url = `${location.origin}/s/${share.id}`;
        return (
          <div key={share.id} className="field">
            <p className="hint truncated">
              {!conversationId && (
                <>
                  <Link href={`/c/${share.conversationId}`} prefetch={false}>
                    {share.title}
                  </Link>{" "}
                  ·{" "}
                </>
              )}
              {moment.format(new Date(share.createdAt))}
            </p>
            <div className="row">
              <input
                className="input"
                readOnly
                value={url}
                aria-label={translate("link")}
                onFocus={({ target }) => target.select()}
              />
              <CopyButton text={url} />
              <button className="button danger" onClick={() => revoke(share.id)}>
                {translate("revoke")}
              </button>
            </div>
          </div>
        );
      })}
    </>
  );
}

export default function ShareDialog({ conversationId, onClose }: { conversationId: string } & Closable): ReactNode {
  const translate = useTranslations("share");
  return (
    <Dialog title={translate("title")} onClose={onClose}>
      <p className="hint">{translate("hint")}</p>
      <ShareList conversationId={conversationId} />
    </Dialog>
  );
}
