import { cookies, headers } from "next/headers";
import { getRequestConfig } from "next-intl/server";
import { LANGUAGE_COOKIE, pickLanguage } from "@/components/screens/settings/language";
import english from "@/messages/en.json";
import chinese from "@/messages/zh-CN.json";

declare module "next-intl" {
  interface AppConfig {
    Messages: typeof english;
  }
}

const catalogues = { en: english, "zh-CN": chinese } satisfies Record<string, typeof english>;

// The browser formats times in the user's own zone, so `timeZone` applies only to the date on a shared conversation.
export default getRequestConfig(async () => {
  const locale = pickLanguage(
    (await cookies()).get(LANGUAGE_COOKIE)?.value,
    (await headers()).get("accept-language") ?? "",
  );
  return { locale, timeZone: "UTC", messages: catalogues[locale] };
});
