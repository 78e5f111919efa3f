import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";

/** An EventSource does not say why it failed, so a plain request tells a lost sign-in from a lost server. */
export function OfflineNote(): ReactNode {
  const [reason, setReason] = useState<"reconnecting" | "signedOut">("reconnecting");
  useEffect(() => {
    void callApi("GET /v1/account").then(
      ({ failure }) => failure?.code === "INVALID_API_KEY" && setReason("signedOut"),
    );
  }, []);
  return <p className="offline">{useTranslations("app")(reason)}</p>;
}
