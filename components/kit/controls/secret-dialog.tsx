import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { CopyButton } from "./copy-button";
import { Dialog } from "./dialog";
import "./forms.css";

/** A value that the server reveals only once, such as a new API key, with the words to show around it. */
export interface Secret {
  title: string;
  hint: string;
  value: string;
}

/** Shows a secret, with a button to copy it. */
export function SecretDialog({ title, hint, value, onClose }: Secret & { onClose(): void }): ReactNode {
  const translate = useTranslations("app");
  return (
    <Dialog title={title} onClose={onClose}>
      <p className="hint">{hint}</p>
      <div className="row secret">
        <code className="shown-text">{value}</code>
        <CopyButton text={value} />
      </div>
      <button className="button primary end" onClick={onClose}>
        {translate("done")}
      </button>
    </Dialog>
  );
}
