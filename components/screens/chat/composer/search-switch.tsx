import { Globe } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useShell } from "@/components/kit/state/shell-context";
import type { ChatSteering } from "../use-chat-settings";

export function SearchSwitch({ steering: { searches, inForce, change } }: { steering: ChatSteering }): ReactNode {
  const translate = useTranslations("composer");
  const { show } = useShell();
  const { byDefault = false, obstacle } = inForce?.search ?? {};
  const toggle = (): void => change({ webSearch: searches === byDefault ? !searches : undefined });
  const explain = (): void =>
    void show(import("@/components/widgets/web/search-dialog"), { obstacle, onReady: toggle });
  return (
    <button
      type="button"
      className="think"
      role="switch"
      aria-checked={searches}
      title={translate("searchHint")}
      data-repeats
      onClick={obstacle && !searches ? explain : toggle}
    >
      <Globe />
      {translate("search")}
    </button>
  );
}
