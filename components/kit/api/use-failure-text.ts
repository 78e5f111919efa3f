import { useLocale, useTranslations } from "next-intl";
import { useCallback } from "react";
import type { Failure } from "@/lib/base/message/outcome";

const ownWords = { UNREACHABLE: "unreachable", OUTDATED: "outdated", INVALID_API_KEY: "signedOut" } as const;

/** What to tell a person about a failure. The server speaks English, so another language puts its own advice first. */
export function useFailureText(): (failure: Failure) => string {
  const translate = useTranslations();
  const locale = useLocale();
  return useCallback(
    ({ code, message, details }) => {
      const own = ownWords[code as keyof typeof ownWords];
      if (own) return translate(`app.${own}`);
      // The server's words for this are meant for programs.
      if (details?.cause === "no-model") return translate("app.noModel");
      const advice = [details?.cause, code]
        .map((name) => `advice.${String(name)}` as "app.name")
        .find((key) => locale !== "en" && translate.has(key));
      return advice ? `${translate(advice)} (${message})` : message;
    },
    [translate, locale],
  );
}
