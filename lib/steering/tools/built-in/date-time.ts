import type { Tool } from "@/lib/base/plugin";
import { localTime, timeZoneSchema } from "@/lib/base/text/locale";
import { argumentsSchema } from "../tool";

export const dateTime: Tool<{ timeZone?: string }> = {
  name: "date_time",
  description: "Gives the date and time now, in the user's time zone or another.",
  parameters: argumentsSchema({
    timeZone: { type: "string", description: "Such as Asia/Tokyo. Leave out for the user's." },
  }),
  approval: "always",
  run({ timeZone: asked }, { user }) {
    const timeZone = asked || user.timeZone;
    if (!timeZoneSchema.safeParse(timeZone).success)
      throw new Error(`There is no time zone "${timeZone}". Give one such as Europe/Berlin.`);
    const { weekday, date, time, offset } = localTime(new Date(), timeZone);
    return { dateTime: `${date}T${time}${offset}`, weekday, timeZone };
  },
};
