import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { CheckField, Group } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Collection } from "@/lib/steering/collections/collections";

export function CollectionPicker({
  value = [],
  onChange,
}: {
  value: string[] | undefined;
  /** Called with undefined, not an empty list, when no collection is chosen. */
  onChange(ids: string[] | undefined): void;
}): ReactNode {
  const translate = useTranslations("collections");
  const list = useApi("GET /v1/collections");

  function options({ items }: { items: Collection[] }): ReactNode {
    // The id of a deleted collection is dropped with the next change.
    const kept = value.filter((id) => items.some((collection) => collection.id === id));
    const set = (ids: string[]): void => onChange(ids.length > 0 ? ids : undefined);
    return (
      <>
        <p className="hint">{translate(items.length > 0 ? "pickHint" : "pickNone")}</p>
        {items.map(({ id, name, files, passages }) => (
          <CheckField
            key={id}
            label={name}
            hint={translate("counts", { files, passages })}
            value={value.includes(id)}
            onChange={(on) => set(on ? [...kept, id] : kept.filter((other) => other !== id))}
          />
        ))}
        {kept.length < value.length && <CheckField label={translate("deleted")} value onChange={() => set(kept)} />}
      </>
    );
  }

  return (
    <Group title={translate("title")} count={value.length}>
      <Loaded resource={list}>{options}</Loaded>
    </Group>
  );
}
