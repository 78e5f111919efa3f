import { Users } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useShell } from "@/components/kit/state/shell-context";
import { useBreakageCheck, type UsedThing } from "@/components/kit/state/use-breakage-check";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { IconButton } from "./icon-button";

interface Props {
  /** The item's area of the API, after /v1/. */
  path: "collections" | "http-tools" | "personas" | "plans" | "schemas" | "templates";
  item: { id: string; name: string; shared: boolean; mine: boolean };
}

/**
 * Shows whether an item is shared with the workspace, and lets its owner toggle that. Without a team, an unshared item
 * shows nothing.
 */
export function ShareButton({ path, item: { id, name, shared, mine } }: Props): ReactNode {
  const translate = useTranslations("team");
  const succeeds = useToastOnFailure();
  const { team } = useShell();
  const canToggle = mine && (team || shared);
  const mayBreak = useBreakageCheck();

  async function toggle(): Promise<void> {
    const kind = path.slice(0, -1) as UsedThing["kind"];
    const question = translate("confirmStopSharing", { name });
    const isWanted =
      !shared ||
      (await mayBreak({ kind, id }, { question, breaks: (use) => use.name === null && use.kind !== "defaults" }));
    if (isWanted) await succeeds(callApi(`PUT /v1/${path}/{id}/shared`, { params: { id }, body: { shared: !shared } }));
  }

  return (
    <>
      {shared && <span className="tag">{translate(mine ? "shared" : "sharedWithYou")}</span>}
      {canToggle && (
        <IconButton icon={Users} label={translate(shared ? "stopSharing" : "share", { name })} onClick={toggle} />
      )}
    </>
  );
}
