import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";

/**
 * Says why live updates stopped. An EventSource gives no reason for failing, so a plain request is used to tell an
 * ended session from an unreachable server.
 */
export function OfflineNote(): ReactNode {
  const translate = useTranslations("app");
  const [reason, setReason] = useState<"reconnecting" | "signedOut">("reconnecting");
  useEffect(() => {
    void callApi("GET /v1/account").then(
      ({ failure }) => failure?.code === "INVALID_API_KEY" && setReason("signedOut"),
    );
  }, []);
  return <p className="offline">{translate(reason)}</p>;
}
