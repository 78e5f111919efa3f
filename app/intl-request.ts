import { getRequestConfig } from "next-intl/server";
import messages from "@/messages/en.json";

declare module "next-intl" {
  interface AppConfig {
    Messages: typeof messages;
  }
}

// The server shows no times; the page formats them in the reader's own zone.
export default getRequestConfig(() => ({ locale: "en", timeZone: "UTC", messages }));
