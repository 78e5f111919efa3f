import { Link2, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { TextField } from "@/components/kit/controls/inputs";
import type { Closable } from "@/components/kit/state/shell-context";
import type { RemoteFile } from "@/components/widgets/files/upload-queue";

interface Props extends Closable {
  onAttach(page: RemoteFile): void;
}

const pageAt = (url: string): RemoteFile => ({
  name: url.replace(/^https?:\/\//, "").slice(0, 100),
  fetch: (signal) => callApi("POST /v1/pages", { body: { url }, signal }),
});

/** Shown after an address is pasted. Nothing is fetched unless the user asks. */
export function PageOffer({ url, onAttach, onClose }: Props & { url: string }): ReactNode {
  const translate = useTranslations("web");
  return (
    <div className="row page-offer">
      <button className="button" onClick={() => onAttach(pageAt(url))}>
        <Link2 />
        <span className="truncated">{translate("attachThis", { host: new URL(url).host })}</span>
      </button>
      <IconButton icon={X} label={translate("dontAttach")} onClick={onClose} />
    </div>
  );
}

export default function PageDialog({ onAttach, onClose }: Props): ReactNode {
  const translate = useTranslations("web");
  const [url, setUrl] = useState("");
  return (
    <Dialog title={translate("attachPage")} onClose={onClose}>
      <Form
        label={translate("attach")}
        onSubmit={async () => ({ value: onAttach(pageAt(url.trim())) })}
        onDone={onClose}
      >
        <TextField
          label={translate("address")}
          hint={translate("attachHint")}
          inputMode="url"
          placeholder="https://example.com/article"
          required
          value={url}
          onChange={setUrl}
        />
      </Form>
    </Dialog>
  );
}
