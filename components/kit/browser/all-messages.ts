import type { Messages } from "next-intl";

/**
 * Loads all translations. The root layout ships only those that the chat needs, so a dialog loads the rest with its
 * code.
 */
export async function loadAllMessages(locale: string): Promise<Messages> {
  return (await (locale === "zh-CN" ? import("@/messages/zh-CN.json") : import("@/messages/en.json"))).default;
}
