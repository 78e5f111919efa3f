import { z } from "zod";
import { languageName, localTime } from "@/lib/base/text/locale";
import { type Advisor, withSystem } from "../advisor";

const paramsSchema = z.strictObject({
  // Off by default: a prompt that changes every minute defeats the provider's prompt cache.
  time: z.boolean().default(false),
});

export const context: Advisor<z.infer<typeof paramsSchema>> = {
  name: "context",
  description: "Tells the model the date, and the user's time zone and language.",
  paramsSchema,
  before(draft, { params, user: { timeZone, language } }) {
    const { weekday, date, time } = localTime(new Date(), timeZone);
    const now = `${weekday}, ${date}${params.time ? `, ${time.slice(0, 5)}` : ""}`;
    return withSystem(
      draft,
      `It is ${now} in the user's time zone, ${timeZone}. The user's locale is ${language} (${languageName(language)}).`,
    );
  },
};
