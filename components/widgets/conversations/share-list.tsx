import { Link2 } from "lucide-react";
import Link from "next/link";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { callApi, useFailureText } from "@/components/kit/browser/requests";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Dialog } from "@/components/kit/controls/dialog";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Failure } from "@/lib/base/message/outcome";
import type { Share } from "@/lib/conversations/shares";
import type { Page } from "@/lib/platform/storage/page";

/** The links of one conversation, with a button for a new one, or else all of the user's. */
export function ShareList({ conversationId }: { conversationId?: string }): ReactNode {
  const translate = useTranslations("share");
  const failureText = useFailureText();
  const [shares, setShares] = useState<Share[]>();
  const [failure, setFailure] = useState<Failure>();
  const moment = new Intl.DateTimeFormat(useLocale(), { dateStyle: "medium", timeStyle: "short" });

  useEffect(() => {
    void callApi<Page<Share>>(`/v1/shares?limit=1000&conversationId=${conversationId ?? ""}`).then(
      ({ value, failure }) => (value ? setShares(value.items) : setFailure(failure)),
    );
  }, [conversationId]);

  async function create(): Promise<void> {
    const { value, failure } = await callApi<Share>(`/v1/conversations/${conversationId}/shares`, "POST");
    setFailure(failure);
    if (value) setShares((others = []) => [value, ...others]);
  }

  async function revoke(id: string): Promise<void> {
    const { failure } = await callApi(`/v1/shares/${id}`, "DELETE");
    setFailure(failure);
    if (!failure) setShares((all) => all?.filter((share) => share.id !== id));
  }

  return (
    <>
      {conversationId && (
        <button className="button primary" onClick={create}>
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
