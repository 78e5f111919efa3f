import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { queryClient } from "@/components/kit/api/query-client";
import { keyOf, useApi } from "@/components/kit/api/use-api";
import { useShell } from "@/components/kit/state/shell-context";
import type { ChatDocument } from "@/lib/base/chat-documents/chat-documents";
import type { Failure } from "@/lib/base/message/outcome";
import { Pane, type PaneProps } from "./pane";
import { useChosenDocument } from "./use-chosen-document";
import type { HandEdit } from "./use-hand-edit";

const ONE = "GET /v1/conversations/{id}/documents/{name}";

/** The pane of a stored chat. Its reads are repeated whenever the server reports a change to a chat. */
export function SavedPane({ conversationId: id, ...props }: PaneProps & { conversationId: string }): ReactNode {
  const { userId } = useShell();
  const list = useApi("GET /v1/conversations/{id}/documents", { params: { id }, query: { limit: 1000 } });
  const listed = list.value?.items;
  const chosen = useChosenDocument(props.target, listed);
  const stored = useApi(ONE, { params: { id, name: chosen?.name ?? "" }, enabled: Boolean(chosen && !chosen.lone) });

  async function save({ name, language }: ChatDocument, edit: HandEdit): Promise<Failure | undefined> {
    const params = { id, name };
    const body = { ...edit, language };
    const { value, failure } = await callApi("PUT /v1/conversations/{id}/documents/{name}", { params, body });
    if (value) queryClient().setQueryData(keyOf(ONE, { params }), value);
    return failure;
  }

  const read = async (name: string): Promise<string | undefined> =>
    (await callApi(ONE, { params: { id, name } })).value?.versions.at(-1)?.content;

  const lone = chosen?.lone && { value: chosen.lone, reload: list.reload };
  const resource = lone ?? (listed ? stored : { ...list, value: undefined });
  return (
    <Pane
      {...props}
      listed={listed ?? []}
      chosen={chosen}
      resource={resource}
      draftKey={`document:${userId}:${id}`}
      read={read}
      onSave={save}
    />
  );
}
