import { useLocale, useTranslations } from "next-intl";
import { useCallback } from "react";
import type { Failure } from "@/lib/base/message/outcome";
import { useMessageTranslator } from "./use-server-text";

const messageKeys = { UNREACHABLE: "unreachable", OUTDATED: "outdated", INVALID_API_KEY: "signedOut" } as const;

/**
 * Returns a function that words a failure for the user. The server's messages are in English, and are translated
 * here. If a part of one stays in English, translated advice comes first, with the message in brackets.
 */
export function useFailureText(): (failure: Failure) => string {
  const translate = useTranslations();
  const locale = useLocale();
  const translateMessage = useMessageTranslator();
  return useCallback(
    ({ code, message, details }) => {
      const messageKey = messageKeys[code as keyof typeof messageKeys];
      if (messageKey) return translate(`app.${messageKey}`);
      if (details?.cause === "other-workspace") return translate("app.notDone");
      // The server's message for this cause is written for API clients.
      if (details?.cause === "no-model") return translate("app.noModel");
      const { text, isComplete } = translateMessage?.(message) ?? { text: message, isComplete: false };
      if (isComplete) return text;
      const advice = [details?.cause, code]
        .map((name) => `advice.${String(name)}` as "app.name")
        .find((key) => locale !== "en" && translate.has(key));
      return advice ? `${translate(advice)} (${text})` : text;
    },
    [translate, locale, translateMessage],
  );
}
