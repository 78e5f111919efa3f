import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { NumberField } from "@/components/kit/controls/inputs";
import type { Budget } from "@/lib/base/domain/allowances";

const UNITS = ["usd", "tokens"] as const;

/** A budget's limits in words, for a row of a list. */
export function useBudgetFacts(): (budget: Budget) => string[] {
  const translate = useTranslations("team");
  return (budget) =>
    UNITS.flatMap((unit) => {
      const limit = budget[unit];
      return limit === undefined ? [] : translate(`limit.${unit}`, { limit });
    });
}

export function BudgetFields({ value, onChange }: { value: Budget; onChange(budget: Budget): void }): ReactNode {
  const translate = useTranslations("team");
  return (
    <div className="columns">
      {UNITS.map((unit) => (
        <NumberField
          key={unit}
          label={translate(`budget.${unit}`)}
          placeholder={translate("noLimit")}
          min={0}
          step={unit === "usd" ? "any" : 1}
          value={value[unit]}
          onChange={(limit) => onChange({ ...value, [unit]: limit })}
        />
      ))}
    </div>
  );
}
