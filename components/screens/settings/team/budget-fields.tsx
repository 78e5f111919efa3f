import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useDollars } from "@/components/kit/browser/use-dollars";
import { NumberField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { useCatalog } from "@/components/kit/state/shell-data";
import type { Budget } from "@/lib/base/domain/allowances";

const NAMED_UNPRICED = 3;
const UNITS = ["usd", "tokens"] as const;

/** A budget's limits in words, for a row of a list. */
export function useBudgetFacts(): (budget: Budget) => string[] {
  const translate = useTranslations("team");
  const dollars = useDollars();
  return (budget) =>
    UNITS.flatMap((unit) => {
      const limit = budget[unit];
      if (limit === undefined) return [];
      return unit === "usd" ? translate("limit.usd", { limit: dollars(limit) }) : translate("limit.tokens", { limit });
    });
}

export function BudgetFields({ value, onChange }: { value: Budget; onChange(budget: Budget): void }): ReactNode {
  const translate = useTranslations("team");
  const unpriced = useCatalog().models?.filter(({ price }) => !price) ?? [];
  const names = unpriced
    .slice(0, NAMED_UNPRICED)
    .map(({ title }) => title)
    .join(", ");
  return (
    <>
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
      {value.usd !== undefined && unpriced.length > 0 && (
        <Notice kind="info">
          {translate("unpriced", { names, more: Math.max(0, unpriced.length - NAMED_UNPRICED) })}
        </Notice>
      )}
    </>
  );
}
