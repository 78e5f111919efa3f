import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Dialog } from "@/components/kit/controls/dialog";
import { type Closable, useShell } from "@/components/kit/state/shell-context";
import type { InForce } from "@/lib/chat/resolve/in-force";
import { SearchServiceForm } from "./search-service-form";

interface Props extends Closable {
  obstacle: InForce["search"]["obstacle"];
  /** Called once a service has been set up. */
  onReady(): void;
}

/** Says why a chat cannot search the web and, to an admin, offers to set that up. */
export default function SearchDialog({ obstacle = "service", onReady, onClose }: Props): ReactNode {
  const translate = useTranslations("web");
  const { admin } = useShell();
  const canMend = admin && obstacle === "service";

  function onDone(): void {
    onReady();
    onClose();
  }

  return (
    <Dialog title={translate("title")} onClose={onClose}>
      <p>{translate(canMend ? "setUp" : `obstacles.${obstacle}`)}</p>
      {canMend && <SearchServiceForm onDone={onDone} />}
    </Dialog>
  );
}
