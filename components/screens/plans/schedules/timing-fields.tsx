import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { NumberField, SelectField, TextField } from "@/components/kit/controls/inputs";
import { cronOf, repeats, type Timing, timingOf, USUAL_TIMING } from "./timing";

const WEEKDAYS = [1, 2, 3, 4, 5, 6, 0];
const SHORTEST_MONTH = 28;

/** The first of January 2023 was a Sunday. */
const weekdayName = (weekday: number, locale: string): string =>
  new Date(2023, 0, 1 + weekday).toLocaleDateString(locale, { weekday: "long" });

/** Returns a function that says when a schedule runs, or undefined if only its cron expression can. */
export function useTimingText(): (cron: string) => string | undefined {
  const translate = useTranslations("schedules.timings");
  const locale = useLocale();
  return (cron) => {
    const timing = timingOf(cron);
    if (!timing) return undefined;
    const at = new Date(`2023-01-01T${timing.time}`);
    return translate(timing.repeat, {
      time: at.toLocaleTimeString(locale, { timeStyle: "short" }),
      minute: at.getMinutes(),
      weekday: weekdayName(timing.weekday, locale),
      day: timing.dayOfMonth,
    });
  };
}

export function TimingFields({ cron, onChange }: { cron: string; onChange(cron: string): void }): ReactNode {
  const translate = useTranslations("schedules");
  const locale = useLocale();
  const [timing, setTiming] = useState(() => timingOf(cron));

  function change(fields: Partial<Timing>): void {
    const next = { ...(timing ?? timingOf(cron) ?? USUAL_TIMING), ...fields };
    setTiming(next);
    onChange(cronOf(next));
  }

  const { repeat, time = "", weekday, dayOfMonth = 1 } = timing ?? {};
  return (
    <>
      <SelectField<Timing["repeat"] | "custom">
        label={translate("when")}
        choices={[...repeats, "custom" as const].map((each) => [each, translate(`repeats.${each}`)])}
        value={repeat ?? "custom"}
        onChange={(chosen) => (chosen === "custom" ? setTiming(undefined) : change({ repeat: chosen }))}
      />
      {!repeat && <TextField label={translate("cron")} required spellCheck={false} value={cron} onChange={onChange} />}
      {repeat === "weekly" && (
        <SelectField
          label={translate("weekday")}
          choices={WEEKDAYS.map((day) => [String(day), weekdayName(day, locale)])}
          value={String(weekday)}
          onChange={(day) => change({ weekday: Number(day) })}
        />
      )}
      {repeat === "monthly" && (
        <NumberField
          label={translate("dayOfMonth")}
          hint={dayOfMonth > SHORTEST_MONTH ? translate("shortMonths") : undefined}
          required
          min={1}
          max={31}
          value={dayOfMonth}
          onChange={(day = 1) => change({ dayOfMonth: day })}
        />
      )}
      {repeat === "hourly" && (
        <NumberField
          label={translate("minute")}
          required
          min={0}
          max={59}
          value={Number(time.slice(3))}
          onChange={(minute = 0) => change({ time: `${time.slice(0, 2)}:${String(minute).padStart(2, "0")}` })}
        />
      )}
      {repeat && repeat !== "hourly" && (
        <TextField label={translate("time")} type="time" required value={time} onChange={(time) => change({ time })} />
      )}
    </>
  );
}
