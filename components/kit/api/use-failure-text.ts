import { useLocale, useTranslations } from "next-intl";
import { useCallback } from "react";
import { inWords } from "@/components/kit/browser/in-words";
import type { Failure } from "@/lib/base/message/outcome";
import { useMessageTranslator } from "./use-server-text";

const messageKeys = { UNREACHABLE: "unreachable", OUTDATED: "outdated", INVALID_API_KEY: "signedOut" } as const;

/** These warnings name an option or a tool as a program would, such as topK or web_search. */
const NAMING_CODES = ["OPTION_DROPPED", "TOOL_UNAVAILABLE", "APPROVAL_REQUIRED"];
const IDENTIFIER = /\b(?:[a-z]+(?:[A-Z][a-z]*)+|[a-z\d]+(?:_+[a-z\d]+)+)\b/g;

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
      const { text: worded, isComplete } = translateMessage?.(message) ?? { text: message, isComplete: false };
      const text = NAMING_CODES.includes(code) ? worded.replace(IDENTIFIER, inWords) : worded;
      if (isComplete) return text;
      const advice = [details?.cause, code]
        .map((name) => `advice.${String(name)}` as "app.name")
        .find((key) => locale !== "en" && translate.has(key));
      return advice ? `${translate(advice)} (${text})` : text;
    },
    [translate, locale, translateMessage],
  );
}
