import { Trash } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { timeOf } from "@/components/widgets/tools/due-reminders";
import { askToNotify, notifyPermission } from "@/components/widgets/tools/notifications";

export function ReminderList(): ReactNode {
  const translate = useTranslations("tools");
  const locale = useLocale();
  const succeeds = useToastOnFailure();
  const items = useApi("GET /v1/reminders").value?.items;
  const [permission, setPermission] = useState(notifyPermission);
  if (!items) return null;
  return (
    <section>
      <header>
        <div>
          <h2>{translate("reminders")}</h2>
          <p className="hint">{translate(`notify.${permission}`)}</p>
        </div>
        {permission === "default" && (
          <button className="button" onClick={() => askToNotify().then(() => setPermission(notifyPermission))}>
            {translate("allowNotifications")}
          </button>
        )}
      </header>
      {items.length === 0 && <p className="provider hint">{translate("noReminders")}</p>}
      <div className="items">
        {items.map((reminder) => (
          <div key={reminder.id} role="group" aria-label={reminder.text}>
            <p>
              {reminder.text} <span className="hint">{timeOf(reminder, locale)}</span>
            </p>
            <IconButton
              icon={Trash}
              label={translate("delete")}
              onClick={() => succeeds(callApi("DELETE /v1/reminders/{id}", { params: { id: reminder.id } }))}
            />
          </div>
        ))}
      </div>
    </section>
  );
}
