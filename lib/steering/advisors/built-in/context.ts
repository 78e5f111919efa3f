import { z } from "zod";
import { languageName, localTime } from "@/lib/base/text/locale";
import { type Advisor, withNotes, withSystem } from "../advisor";

const paramsSchema = z.strictObject({ time: z.boolean().default(false) });

export const context: Advisor<z.infer<typeof paramsSchema>> = {
  name: "context",
  description: "Tells the model the date, and the user's time zone and language.",
  paramsSchema,
  before(draft, { params, shared, user: { timeZone, language } }) {
    // Every step of a reply gives the same time, so that each begins as the one before.
    shared["context:now"] ??= Date.now();
    const { weekday, date, time } = localTime(new Date(shared["context:now"] as number), timeZone);
    const dated = withSystem(
      draft,
      `It is ${weekday}, ${date} in the user's time zone, ${timeZone}. The user's locale is ${language} (${languageName(language)}).`,
    );
    return params.time ? withNotes(dated, `[It is ${time.slice(0, 5)}.]`) : dated;
  },
};
