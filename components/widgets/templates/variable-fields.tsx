import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { inWords } from "@/components/kit/browser/in-words";
import { AreaField, SelectField, TextField } from "@/components/kit/controls/inputs";
import type { Variable } from "@/lib/conversations/templates/template";

interface Props {
  variables: Variable[];
  values: Record<string, string>;
  onChange(values: Record<string, string>): void;
  /** Turns off autofocus. */
  quiet?: boolean;
}

/** A field for the value of each variable of a template, or parameter of a plan. */
export function VariableFields({ variables, values, onChange, quiet }: Props): ReactNode {
  const translate = useTranslations("templates");
  const focused = !quiet && (variables.find((variable) => variable.default === undefined) ?? variables[0]);
  return variables.map((variable) => {
    const { name, type, description, choices = [] } = variable;
    const props = {
      label: inWords(name),
      hint: description,
      required: variable.required && variable.default === undefined,
      value: String(Object.hasOwn(values, name) ? values[name] : (variable.default ?? "")),
      onChange: (value: string) => onChange({ ...values, [name]: value }),
    };
    if (type === "number")
      return <TextField key={name} type="number" step="any" autoFocus={variable === focused} {...props} />;
    if (type === "text")
      return <AreaField key={name} className="input" rows={1} autoFocus={variable === focused} {...props} />;
    const offered =
      type === "choice"
        ? choices.map((choice) => [choice, choice] as const)
        : (["true", "false"] as const).map((choice) => [choice, translate(choice)] as const);
    return (
      <SelectField key={name} choices={variable.default === undefined ? [["", ""], ...offered] : offered} {...props} />
    );
  });
}
