import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { AreaField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Closable } from "@/components/kit/state/shell-context";

export default function SummaryDialog({ conversationId, onClose }: { conversationId: string } & Closable): ReactNode {
  const translate = useTranslations("summary");
  const params = { id: conversationId };
  const summary = useApi("GET /v1/conversations/{id}/summary", { params });
  const [typed, setTyped] = useState<string>();
  return (
    <Dialog title={translate("title")} wide onClose={onClose}>
      <Loaded resource={summary}>
        {({ text, messages, messageId, edited }) => (
          <Form
            onSubmit={async () =>
              typed === undefined
                ? {}
                : callApi("PUT /v1/conversations/{id}/summary", { params, body: { text: typed, messageId } })
            }
            onDone={onClose}
          >
            <AreaField
              label={translate("label", { count: messages })}
              hint={translate(edited ? "edited" : "hint")}
              className="input tall"
              required
              value={typed ?? text}
              onChange={setTyped}
            />
          </Form>
        )}
      </Loaded>
    </Dialog>
  );
}
