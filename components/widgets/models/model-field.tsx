import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { SelectField, TextField } from "@/components/kit/controls/inputs";
import { useCatalog } from "@/components/kit/state/shell-data";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";

/** No model has this id, because every id holds a slash. */
const UNLISTED = "unlisted";

interface Props {
  value: string | undefined;
  onChange(model: string | undefined): void;
  required?: boolean;
}

/** A choice among the listed models. A provider may serve others too, which are typed by their id. */
export function ModelField({ value, onChange, required }: Props): ReactNode {
  const translate = useTranslations("options");
  const { models } = useCatalog();
  const [isTyping, setIsTyping] = useState(false);
  const listed = (models ?? [])
    .filter(({ id }) => id !== DEMO_MODEL)
    .map(({ id, title, providerName }) => [id, `${providerName} · ${title}`] as const)
    .sort(([, one], [, other]) => one.localeCompare(other));
  const isUnlisted = isTyping || (Boolean(value) && !listed.some(([id]) => id === value));

  function choose(id: string): void {
    setIsTyping(id === UNLISTED);
    if (id !== UNLISTED) onChange(id || undefined);
  }

  function type(id: string): void {
    setIsTyping(true);
    onChange(id || undefined);
  }

  return (
    <div className="stack">
      <SelectField
        label={translate("model")}
        required={required}
        choices={[["", required ? "" : translate("unset")], ...listed, [UNLISTED, translate("unlistedModel")]]}
        value={isUnlisted ? UNLISTED : value}
        onChange={choose}
      />
      {isUnlisted && (
        <TextField label={translate("modelForm")} pattern="[^\/]+\/.+" required value={value} onChange={type} />
      )}
    </div>
  );
}
