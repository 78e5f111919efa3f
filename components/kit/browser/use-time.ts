import { useLocale } from "next-intl";

/** Returns a formatter for the API's ISO times: in the user's language, and in their zone unless another is given. */
export function useTime(timeStyle: "short" | "medium" = "short"): (time: string, timeZone?: string) => string {
  const locale = useLocale();
  return (time, timeZone) => new Date(time).toLocaleString(locale, { dateStyle: "medium", timeStyle, timeZone });
}
