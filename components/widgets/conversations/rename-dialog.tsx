import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import type { Closable } from "@/components/kit/state/shell-context";
import { MAX_TITLE_LENGTH } from "@/lib/conversations/limits";

interface Props extends Closable {
  conversation: { id: string; title: string };
}

export default function RenameDialog({ conversation: { id, title: saved }, onClose }: Props): ReactNode {
  const translate = useTranslations("sidebar");
  const [title, setTitle] = useState(saved);
  return (
    <Dialog title={translate("renameChat")} onClose={onClose}>
      <Form
        onSubmit={() => callApi("PATCH /v1/conversations/{id}", { params: { id }, body: { title } })}
        onDone={onClose}
      >
        <TextField
          label={translate("title")}
          dir="auto"
          required
          maxLength={MAX_TITLE_LENGTH}
          value={title}
          onChange={setTitle}
          onFocus={({ target }) => target.select()}
        />
      </Form>
    </Dialog>
  );
}
