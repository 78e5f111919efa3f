import { ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ComponentProps, type ReactNode, useState } from "react";
import { Field } from "./field";
import "./forms.css";

interface Entry<Value> {
  label: string;
  hint?: string;
  value: Value | undefined;
  onChange(value: Value): void;
}

type Rest<Tag extends "input" | "textarea"> = Omit<ComponentProps<Tag>, "value" | "onChange">;

export function TextField({ label, hint, value = "", onChange, ...rest }: Entry<string> & Rest<"input">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <input
          {...control}
          autoComplete="off"
          {...rest}
          value={value}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  );
}

export function AreaField({ label, hint, value = "", onChange, ...rest }: Entry<string> & Rest<"textarea">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => <textarea {...control} {...rest} value={value} onChange={({ target }) => onChange(target.value)} />}
    </Field>
  );
}

export function NumberField({
  label,
  hint,
  value,
  onChange,
  ...rest
}: Entry<number | undefined> & Rest<"input">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <input
          {...control}
          type="number"
          {...rest}
          defaultValue={value}
          onChange={({ target }) => onChange(target.value === "" ? undefined : target.valueAsNumber)}
        />
      )}
    </Field>
  );
}

export function SelectField<Value extends string>({
  label,
  hint,
  value,
  onChange,
  choices,
  required,
}: Entry<Value> & { choices: (readonly [Value, string])[]; required?: boolean }): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <select
          {...control}
          required={required}
          value={value ?? ""}
          onChange={({ target }) => onChange(target.value as Value)}
        >
          {choices.map(([choice, name]) => (
            <option key={choice} value={choice}>
              {name}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({
  label,
  hint,
  value = false,
  onChange,
  disabled,
}: Entry<boolean> & { disabled?: boolean }): ReactNode {
  return (
    <label className="check-field">
      <input type="checkbox" checked={value} disabled={disabled} onChange={({ target }) => onChange(target.checked)} />
      <span>
        {label}
        {hint && <span className="hint"> {hint}</span>}
      </span>
    </label>
  );
}

/** A list that is typed one item on each line, or with `commas` on one line. */
export function ListField({
  value,
  onChange,
  commas,
  ...rest
}: Entry<string[]> & { commas?: boolean; required?: boolean }): ReactNode {
  const [text, setText] = useState(value?.join(commas ? ", " : "\n") ?? "");
  function change(typed: string): void {
    setText(typed);
    onChange(
      typed
        .split(commas ? /[,，、]/ : "\n")
        .map((item) => item.trim())
        .filter(Boolean),
    );
  }
  return commas ? (
    <TextField {...rest} value={text} onChange={change} />
  ) : (
    <AreaField {...rest} value={text} onChange={change} />
  );
}

/** While what is typed is not JSON, the form cannot be sent. */
export function JsonField<Value>({
  label,
  hint,
  value,
  onChange,
  ...rest
}: Entry<Value | undefined> & Rest<"textarea">): ReactNode {
  const translate = useTranslations("app");
  function change(target: HTMLTextAreaElement): void {
    try {
      onChange(target.value.trim() ? (JSON.parse(target.value) as Value) : undefined);
      target.setCustomValidity("");
    } catch (error) {
      target.setCustomValidity(translate("badJson", { reason: (error as Error).message }));
    }
  }
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <textarea
          {...control}
          className="input code"
          spellCheck={false}
          {...rest}
          defaultValue={value === undefined ? "" : JSON.stringify(value, null, 2)}
          onChange={({ target }) => change(target)}
        />
      )}
    </Field>
  );
}

/** A part of a form that can be folded away. `count` says how much is set inside. */
export function Group({
  title,
  count,
  open,
  lazy,
  children,
}: {
  title: string;
  count?: number;
  open?: boolean;
  /** What is inside is made only once it has been unfolded. */
  lazy?: boolean;
  children: ReactNode;
}): ReactNode {
  const [startsOpen] = useState(open);
  const [isMade, setIsMade] = useState(!lazy);
  return (
    <details className="group" open={startsOpen} onToggle={() => setIsMade(true)}>
      <summary>
        <ChevronRight />
        {title}
        {count ? <span className="tag">{count}</span> : null}
      </summary>
      <div>{isMade && children}</div>
    </details>
  );
}
