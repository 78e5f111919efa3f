import { useTranslations } from "next-intl";
import type { ChangeEvent, ReactNode } from "react";
import { Field } from "@/components/kit/controls/field";
import { useCatalog, useFolders } from "@/components/kit/state/shell-data";

export const NO_FILTERS = { from: "", to: "", model: "", folderId: "" };

export type Filters = typeof NO_FILTERS;

/** The start of a day in the reader's own time zone. */
function startOf(day: string, daysLater = 0): string {
  const time = new Date(`${day}T00:00`);
  time.setDate(time.getDate() + daysLater);
  return time.getFullYear() >= 1970 && time.getFullYear() < 9999 ? time.toISOString() : "";
}

export const queryOfFilters = (filters: Filters = NO_FILTERS): Filters => ({
  ...filters,
  from: startOf(filters.from),
  to: startOf(filters.to, 1),
});

export function SearchFilters({
  filters,
  onChange,
}: {
  filters: Filters;
  onChange(filters: Filters): void;
}): ReactNode {
  const translate = useTranslations("search");
  const folders = useFolders();
  const { models = [] } = useCatalog();
  const bind = (name: keyof Filters): object => ({
    value: filters[name],
    onChange: ({ target }: ChangeEvent<HTMLInputElement>) => onChange({ ...filters, [name]: target.value }),
  });
  return (
    <div className="filters">
      <Field label={translate("from")}>{(control) => <input {...control} {...bind("from")} type="date" />}</Field>
      <Field label={translate("to")}>{(control) => <input {...control} {...bind("to")} type="date" />}</Field>
      <Field label={translate("model")}>
        {(control) => <input {...control} {...bind("model")} list="search-models" placeholder={translate("any")} />}
      </Field>
      <Field label={translate("folder")}>
        {(control) => (
          <select {...control} {...bind("folderId")}>
            <option value="">{translate("any")}</option>
            {folders.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        )}
      </Field>
      <datalist id="search-models">
        {models.map(({ id }) => (
          <option key={id} value={id} />
        ))}
      </datalist>
    </div>
  );
}
