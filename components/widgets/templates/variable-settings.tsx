import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { CheckField, ListField, SelectField, TextField } from "@/components/kit/controls/inputs";
import type { Variable } from "@/lib/conversations/templates/template";

const types = ["text", "number", "boolean", "choice"] as const;

/** The fields that define a variable, except for its name. */
export function VariableSettings({
  variable,
  onChange,
}: {
  variable: Variable;
  onChange(fields: Partial<Variable>): void;
}): ReactNode {
  const translate = useTranslations("templates");
  return (
    <>
      <div className="columns">
        <SelectField
          label={translate("type")}
          choices={types.map((each) => [each, translate(`types.${each}`)])}
          value={variable.type}
          onChange={(type) => onChange({ type, default: undefined })}
        />
        <TextField
          label={translate("default")}
          value={String(variable.default ?? "")}
          onChange={(value) => onChange({ default: value || undefined })}
        />
        <TextField
          label={translate("variableHint")}
          value={variable.description}
          onChange={(value) => onChange({ description: value || undefined })}
        />
      </div>
      {variable.type === "choice" && (
        <ListField
          label={translate("choices")}
          required
          value={variable.choices}
          onChange={(choices) => onChange({ choices })}
        />
      )}
      <CheckField
        label={translate("required")}
        value={variable.required}
        onChange={(required) => onChange({ required })}
      />
    </>
  );
}
