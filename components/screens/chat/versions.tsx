import { ChevronLeft, ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { IconButton } from "@/components/kit/controls/icon-button";
import type { ThreadMessage } from "@/lib/conversations/thread";
import type { MessageActions } from "./message-actions";

export function Versions({
  message: { id, versions },
  actions,
}: {
  message: ThreadMessage;
  actions: MessageActions;
}): ReactNode {
  const translate = useTranslations("message");
  const index = versions.indexOf(id);
  if (versions.length < 2) return null;

  function arrow(name: "previous" | "next", target: string | undefined): ReactNode {
    async function step(): Promise<void> {
      if (!target) return;
      if (await actions.select(target)) rescueFocus(`[data-id="${target}"] .${name}`);
    }
    return (
      <IconButton
        className={name}
        icon={name === "next" ? ChevronRight : ChevronLeft}
        label={translate(name)}
        aria-disabled={!target}
        data-repeats
        onClick={step}
      />
    );
  }
  return (
    <>
      {arrow("previous", versions[index - 1])}
      <span className="hint">{translate("version", { number: index + 1, count: versions.length })}</span>
      {arrow("next", versions[index + 1])}
    </>
  );
}
