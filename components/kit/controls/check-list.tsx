import type { ReactNode } from "react";
import { CheckField } from "./inputs";

/** A group of checkboxes. `value` lists the checked choices. */
export function CheckList<Value extends string>({
  label,
  choices,
  value,
  onChange,
}: {
  label: string;
  choices: (readonly [Value, label: string, hint?: string])[];
  value: readonly Value[];
  onChange(value: Value[]): void;
}): ReactNode {
  return (
    <fieldset className="check-list">
      <legend>{label}</legend>
      {choices.map(([choice, name, hint]) => (
        <CheckField
          key={choice}
          label={name}
          hint={hint}
          value={value.includes(choice)}
          onChange={(on) => onChange(on ? [...value, choice] : value.filter((other) => other !== choice))}
        />
      ))}
    </fieldset>
  );
}
