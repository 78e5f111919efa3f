import { AlarmClock, X } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { readStored, writeStored } from "@/components/kit/browser/stored";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Reminder } from "@/lib/content/reminders";
import { notify } from "./notifications";
import "./tools.css";

export const timeOf = ({ dueAt }: Reminder, locale: string): string =>
  new Date(dueAt).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" });

/** The reminders that have fired. Each stays until it is dismissed. */
export default function DueReminders({ due }: { due: Reminder[] }): ReactNode {
  const translate = useTranslations("call");
  const locale = useLocale();
  const { userId } = useShell();
  const succeeds = useToastOnFailure();

  useEffect(() => {
    const key = `notified:${userId}`;
    const known = (readStored(key) ?? "").split(" ");
    for (const { id, text } of due) if (!known.includes(id)) notify(translate("reminder"), text, id);
    writeStored(key, due.map(({ id }) => id).join(" "));
  }, [due, userId, translate]);

  return (
    <aside className="due-reminders" aria-label={translate("reminder")}>
      {due.map((reminder) => (
        <div key={reminder.id} role="alert">
          <AlarmClock />
          <p>
            {reminder.text} <span className="hint">{timeOf(reminder, locale)}</span>
          </p>
          <IconButton
            icon={X}
            label={translate("dismiss")}
            onClick={() => succeeds(callApi("DELETE /v1/reminders/{id}", { params: { id: reminder.id } }))}
          />
        </div>
      ))}
    </aside>
  );
}
