import { useTranslations } from "next-intl";
import { type ReactNode, useMemo } from "react";
import {
  type BranchMessage,
  type ChatDocument,
  documentNamed,
  documentsOf,
} from "@/lib/base/chat-documents/chat-documents";
import { fingerprintOf } from "@/lib/base/chat-documents/fingerprint";
import type { Failure } from "@/lib/base/message/outcome";
import type { DocumentPart } from "@/lib/base/message/part";
import { Pane, type PaneProps } from "./pane";
import { useChosenDocument } from "./use-chosen-document";
import type { HandEdit } from "./use-hand-edit";

interface Props extends PaneProps {
  messages: BranchMessage[];
  /** Adds an edit to the last message. False while that is being written. */
  onEdit(part: DocumentPart): boolean;
}

/** The pane of a chat that only the page holds. */
export function TemporaryPane({ messages, onEdit, ...props }: Props): ReactNode {
  const translate = useTranslations("documents");
  const documents = useMemo(() => documentsOf(messages), [messages]);
  const listed = documents.toReversed().map(({ name, versions }) => ({
    name,
    versions: versions.map(({ messageId, content }) => ({ messageId, fingerprint: fingerprintOf(content) })),
  }));
  const chosen = useChosenDocument(props.target, listed);
  const value = chosen?.lone ?? documentNamed(documents, chosen?.name ?? "");
  const resource = { value, failure: value ? undefined : { code: "NOT_FOUND", message: "" }, reload() {} };

  async function save({ name, language }: ChatDocument, edit: HandEdit): Promise<Failure | undefined> {
    const isAdded = onEdit({ type: "document", name, language, by: "user", at: new Date().toISOString(), ...edit });
    return isAdded ? undefined : { code: "CONFLICT", message: translate("afterReply") };
  }
  return (
    <Pane
      {...props}
      listed={listed}
      chosen={chosen}
      resource={resource}
      read={async (name) => documentNamed(documents, name)?.versions.at(-1)?.content}
      onSave={save}
    />
  );
}
