import { useLocale, useTranslations } from "next-intl";
import { useCallback } from "react";
import type { Failure } from "@/lib/base/message/outcome";

const messageKeys = { UNREACHABLE: "unreachable", OUTDATED: "outdated", INVALID_API_KEY: "signedOut" } as const;

/**
 * Returns a function that words a failure for the user. The server's messages are in English, so in other locales
 * translated advice comes first, with the message in brackets.
 */
export function useFailureText(): (failure: Failure) => string {
  const translate = useTranslations();
  const locale = useLocale();
  return useCallback(
    ({ code, message, details }) => {
      const messageKey = messageKeys[code as keyof typeof messageKeys];
      if (messageKey) return translate(`app.${messageKey}`);
      if (details?.cause === "other-workspace") return translate("app.notDone");
      // The server's message for this cause is written for API clients.
      if (details?.cause === "no-model") return translate("app.noModel");
      const advice = [details?.cause, code]
        .map((name) => `advice.${String(name)}` as "app.name")
        .find((key) => locale !== "en" && translate.has(key));
      return advice ? `${translate(advice)} (${message})` : message;
    },
    [translate, locale],
  );
}
