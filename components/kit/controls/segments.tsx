import { type ReactNode, useId } from "react";
import "./forms.css";

/** A segmented control: radio buttons for a few choices, each given as [value, label]. */
export function Segments<Value extends string>({
  label,
  value,
  choices,
  onChange,
}: {
  label: string;
  value: Value;
  choices: (readonly [Value, string])[];
  onChange(value: NoInfer<Value>): void;
}): ReactNode {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {choices.map(([choice, text]) => (
        <label key={choice}>
          <input type="radio" name={name} checked={choice === value} onChange={() => onChange(choice)} />
          {text}
        </label>
      ))}
    </div>
  );
}
