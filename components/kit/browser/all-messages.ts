import type { Messages } from "next-intl";

/** Every page carries only the messages that the chat needs at once. A dialog fetches the rest along with its code. */
export async function loadAllMessages(locale: string): Promise<Messages> {
  return (await (locale === "zh-CN" ? import("@/messages/zh-CN.json") : import("@/messages/en.json"))).default;
}
