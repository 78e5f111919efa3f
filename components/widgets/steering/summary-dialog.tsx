import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { AreaField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Closable } from "@/components/kit/state/shell-context";
import { SummaryBacklog } from "./summary-backlog";

export default function SummaryDialog({ conversationId, onClose }: { conversationId: string } & Closable): ReactNode {
  const translate = useTranslations("summary");
  const params = { id: conversationId };
  const summary = useApi("GET /v1/conversations/{id}/summary", { params });
  // The summary is refetched whenever a conversation changes, so an edit remembers which summary it began from.
  const [edit, setEdit] = useState<{ text: string; messageId: string }>();
  return (
    <Dialog title={translate("title")} wide onClose={onClose}>
      <SummaryBacklog conversationId={conversationId} />
      <Loaded resource={summary}>
        {({ text, messages, messageId, edited, skipped }) => (
          <Form
            onSubmit={async () => (edit ? callApi("PUT /v1/conversations/{id}/summary", { params, body: edit }) : {})}
            onDone={onClose}
          >
            <AreaField
              label={translate(skipped ? "partLabel" : "label", { count: messages })}
              hint={translate(edited ? "edited" : "hint")}
              className="input tall"
              required
              value={edit?.text ?? text}
              onChange={(typed) => setEdit({ text: typed, messageId: edit?.messageId ?? messageId })}
            />
          </Form>
        )}
      </Loaded>
    </Dialog>
  );
}
