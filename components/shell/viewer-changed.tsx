import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Card } from "@/components/screens/sign-in/card";

/** Stands in the place of the whole app, whose chats belong to somebody who is no longer signed in here. */
export function OtherUser(): ReactNode {
  const translate = useTranslations("app");
  return (
    <Card title={translate("otherUserTitle")}>
      <p>{translate("otherUser")}</p>
      <button className="button primary" onClick={() => location.assign("/")}>
        {translate("startOver")}
      </button>
    </Card>
  );
}

/** The page stays, so that what was typed can still be copied. */
export function OtherWorkspace(): ReactNode {
  const translate = useTranslations("app");
  return (
    <p className="offline">
      {translate("otherWorkspace")} <button onClick={() => location.assign("/")}>{translate("startOver")}</button>
    </p>
  );
}
