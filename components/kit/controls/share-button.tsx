import { Users } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/browser/requests";
import { useShell } from "@/components/kit/state/shell-context";
import { useAttempt } from "@/components/kit/state/use-attempt";
import { IconButton } from "./icon-button";

interface Props {
  path: string;
  item: { id: string; name: string; shared: boolean; mine: boolean };
  onChanged(): void;
}

/** Says whether something is shared with the workspace, and lets its owner change that. Somebody alone sees nothing. */
export function ShareButton({ path, item: { id, name, shared, mine }, onChanged }: Props): ReactNode {
  const translate = useTranslations("team");
  const succeeds = useAttempt();
  const { team } = useShell();
  return (
    <>
      {shared && <span className="tag">{translate(mine ? "shared" : "sharedWithYou")}</span>}
      {mine && (team || shared) && (
        <IconButton
          icon={Users}
          label={translate(shared ? "stopSharing" : "share", { name })}
          onClick={() => succeeds(callApi(`/v1/${path}/${id}/shared`, "PUT", { shared: !shared })).then(onChanged)}
        />
      )}
    </>
  );
}
