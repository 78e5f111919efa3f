import { FilePen, PanelRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { type MouseEvent, type ReactNode, use, useEffect, useEffectEvent } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { BlockHostContext } from "@/components/kit/state/block-host";
import type { Part } from "@/lib/base/message/part";
import { isHandEdit } from "@/lib/base/message/parts";
import { NARROW } from "./narrow";
import "./documents.css";

function useOpen(): (name: string, event: MouseEvent<HTMLElement>) => void {
  const host = use(BlockHostContext);
  return (name, { currentTarget }) => host?.open({ name, messageId: currentTarget.closest("article")?.dataset.id });
}

/** Opens the version that a tool wrote. If that has only just happened, it opens unasked where there is room. */
export function DocumentLink({ name, isNew }: { name: string; isNew: boolean }): ReactNode {
  const translate = useTranslations("documents");
  const host = use(BlockHostContext);
  const open = useOpen();
  const announce = useEffectEvent(() => {
    if (!isNew) return;
    refresh("/v1/conversations");
    const isEditing = document.querySelector('.document-pane [data-unsaved="true"], .document-editor :focus');
    if (!isEditing && !matchMedia(NARROW).matches) host?.open({ name });
  });
  useEffect(() => announce(), []);
  return (
    <button
      type="button"
      className="document-link"
      aria-label={translate("openNamed", { name })}
      onClick={(event) => open(name, event)}
    >
      <PanelRight />
      {translate("open")}
    </button>
  );
}

/** The documents that the user edited after a message. */
export function HandEdits({ parts }: { parts: Part[] }): ReactNode {
  const translate = useTranslations("documents");
  const open = useOpen();
  const names = new Set(parts.filter(isHandEdit).map(({ name }) => name));
  return [...names].map((name) => (
    <button key={name} type="button" className="document-link hand-edit" onClick={(event) => open(name, event)}>
      <FilePen />
      <span className="truncated">{translate("youEdited", { name })}</span>
    </button>
  ));
}
