import type { Tool } from "@/lib/base/plugin";
import { localTime, parseZonedTime } from "@/lib/base/text/locale";
import { addReminder, MAX_REMINDER_LENGTH } from "@/lib/content/reminders";
import { argumentsSchema } from "../tool";

export const setReminder: Tool<{ text: string; inMinutes?: number; at?: string }> = {
  name: "set_reminder",
  description: "Reminds the user of something, in some minutes or at a given time.",
  parameters: argumentsSchema(
    {
      text: { type: "string", minLength: 1, maxLength: MAX_REMINDER_LENGTH },
      inMinutes: { type: "number", exclusiveMinimum: 0 },
      at: { type: "string", description: "The user's local time, such as 2030-01-31T09:00." },
    },
    "text",
  ),
  approval: "ask",
  async run({ text, inMinutes, at }, { user, temporary }) {
    if (temporary) throw new Error("A temporary chat stores nothing, so it cannot set a reminder.");
    const hasExactlyOneTime = Boolean(at) !== Boolean(inMinutes);
    if (!hasExactlyOneTime) throw new Error("Give either inMinutes or at.");
    const dueAt = at ? parseZonedTime(at, user.timeZone) : new Date(Date.now() + Number(inMinutes) * 60_000);
    if (!dueAt) throw new Error(`"${at}" is no time in ${user.timeZone}. Give one such as 2030-01-31T09:00.`);
    const { id } = await addReminder(user, text, dueAt);
    const { date, time, offset, weekday } = localTime(dueAt, user.timeZone);
    return { id, text, dueAt: `${date}T${time}${offset}`, weekday };
  },
};
