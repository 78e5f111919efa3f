import { Maximize2, Minimize2, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, type RefObject, use, useEffect, useLayoutEffect, useMemo, useRef, useState } from "react";
import type { Resource } from "@/components/kit/api/use-api";
import { useMedia } from "@/components/kit/browser/use-media";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { Modal } from "@/components/kit/controls/modal";
import { BlockHostContext, type DocumentTarget } from "@/components/kit/state/block-host";
import type { ChatDocument } from "@/lib/base/chat-documents/chat-documents";
import { type DocumentHandle, DocumentView } from "./document-view";
import { NARROW } from "./narrow";
import { type ChosenDocument, type ListedDocument, PART_OF_PAGE } from "./use-chosen-document";
import type { HandEdit, SaveEdit } from "./use-hand-edit";
import "./documents.css";

/** What a chat gives its pane. */
export interface PaneProps {
  target: DocumentTarget;
  /** The chat saves through this before it sends a message. */
  handle: RefObject<DocumentHandle | null>;
  onClose(): void;
}

interface Props extends PaneProps {
  listed: ListedDocument[];
  chosen: ChosenDocument | undefined;
  resource: Resource<ChatDocument>;
  /** The start of the keys under which unsaved edits are kept. */
  draftKey?: string;
  read(name: string): Promise<string | undefined>;
  onSave(document: ChatDocument, edit: HandEdit): ReturnType<SaveEdit>;
}

/** Beside the chat or, on a narrow screen, a sheet over it. */
export function Pane({ target, handle, onClose, listed, chosen, resource, draftKey, read, onSave }: Props): ReactNode {
  const translate = useTranslations("documents");
  const isNarrow = useMedia(NARROW);
  const host = use(BlockHostContext);
  const heading = useRef<HTMLElement>(null);
  const opener = useRef<Element>(null);
  const name = chosen?.name ?? "";
  const names = [...new Set([...listed.map((each) => each.name), name])];
  const revision = listed.reduce((sum, { name, versions }) => sum + (PART_OF_PAGE.test(name) ? versions.length : 0), 0);
  const [isWide, setWide] = useState(false);
  const save = async (): Promise<boolean> => (await handle.current?.save()) ?? true;

  // The chat makes room by this mark.
  const aside = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const chat = aside.current?.parentElement;
    chat?.setAttribute("data-pane", isWide ? "wide" : "beside");
    return () => chat?.removeAttribute("data-pane");
  }, [isWide, isNarrow]);

  // A document that the model has just written opens without taking the focus.
  useEffect(() => {
    if (!target.messageId) return;
    opener.current = document.activeElement;
    heading.current?.focus();
  }, [target]);

  // The sheet hides the chat, where the answer to a request will be.
  const ownHost = useMemo(() => {
    async function ask(text: string): Promise<boolean> {
      const isSent = (await host?.ask(text)) ?? false;
      if (isSent && isNarrow) onClose();
      if (isSent) setWide(false);
      return isSent;
    }
    return host && { ...host, ask, read };
  }, [host, isNarrow, onClose, read]);

  async function close(): Promise<void> {
    if (!(await save()) && !confirm(translate("closeUnsaved"))) return;
    (opener.current as HTMLElement | null)?.focus();
    onClose();
  }
  async function saveEdit(document: ChatDocument, edit: HandEdit): ReturnType<SaveEdit> {
    const failure = await onSave(document, edit);
    if (!failure) chosen?.choose({ name: document.name });
    return failure;
  }

  const content = (
    <BlockHostContext value={ownHost}>
      <header ref={heading} tabIndex={-1}>
        {names.length > 1 ? (
          <select
            className="truncated"
            aria-label={translate("choose")}
            value={name}
            onChange={async ({ target: { value } }) => (await save()) && chosen?.choose({ name: value })}
          >
            {names.map((each) => (
              <option key={each} value={each}>
                {each}
              </option>
            ))}
          </select>
        ) : (
          <h2 className="truncated" dir="auto">
            {name || translate("label")}
          </h2>
        )}
        <div className="row">
          {!isNarrow && (
            <IconButton
              icon={isWide ? Minimize2 : Maximize2}
              label={translate(isWide ? "narrow" : "widen")}
              onClick={() => setWide(!isWide)}
            />
          )}
          <IconButton icon={X} label={translate("close")} onClick={close} />
        </div>
      </header>
      {resource.failure?.code === "NOT_FOUND" ? (
        <p className="page-ended">{translate("elsewhere")}</p>
      ) : (
        <Loaded resource={resource}>
          {(document) => (
            <DocumentView
              key={document.name}
              ref={handle}
              document={document}
              revision={revision}
              pinned={chosen?.pinned}
              draftKey={draftKey && `${draftKey}:${document.name}`}
              onPin={(pinned) => chosen?.choose({ name, pinned })}
              onSave={(edit) => saveEdit(document, edit)}
            />
          )}
        </Loaded>
      )}
    </BlockHostContext>
  );
  function refuseEscape(): boolean {
    void close();
    return false;
  }
  return isNarrow ? (
    <Modal label={translate("label")} className="document-pane" mayClose={refuseEscape} onClose={onClose}>
      {content}
    </Modal>
  ) : (
    <aside className="document-pane" ref={aside} aria-label={translate("label")}>
      {content}
    </aside>
  );
}
