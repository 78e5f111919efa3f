import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/browser/requests";
import { useResource } from "@/components/kit/browser/use-resource";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { AreaField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Closable } from "@/components/kit/state/shell-context";
import type { BranchSummary } from "@/lib/conversations/summaries";

export default function SummaryDialog({ conversationId, onClose }: { conversationId: string } & Closable): ReactNode {
  const translate = useTranslations("summary");
  const path = `/v1/conversations/${conversationId}/summary`;
  const [typed, setTyped] = useState<string>();
  return (
    <Dialog title={translate("title")} wide onClose={onClose}>
      <Loaded resource={useResource<BranchSummary>(path)}>
        {({ text, messages, messageId, edited }) => (
          <Form
            onSubmit={async () => (typed === undefined ? {} : callApi(path, "PUT", { text: typed, messageId }))}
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
