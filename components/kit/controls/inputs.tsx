import { ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ComponentProps, type ReactNode, useState } from "react";
import { Field } from "./field";
import "./forms.css";

interface FieldProps<Value> {
  label: string;
  hint?: string;
  value: Value | undefined;
  /** Called on every edit, not only on blur. */
  onChange(value: Value): void;
}

type Rest<Tag extends "input" | "textarea"> = Omit<ComponentProps<Tag>, "value" | "onChange">;

export function TextField({
  label,
  hint,
  value = "",
  onChange,
  ...rest
}: FieldProps<string> & Rest<"input">): ReactNode {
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

export function AreaField({
  label,
  hint,
  value = "",
  onChange,
  ...rest
}: FieldProps<string> & Rest<"textarea">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => <textarea {...control} {...rest} value={value} onChange={({ target }) => onChange(target.value)} />}
    </Field>
  );
}

/** Uncontrolled: `value` is only the initial value, so change the `key` to reset it. An empty field gives undefined. */
export function NumberField({
  label,
  hint,
  value,
  onChange,
  ...rest
}: FieldProps<number | undefined> & Rest<"input">): ReactNode {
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
}: FieldProps<Value> & { choices: (readonly [Value, string])[]; required?: boolean }): ReactNode {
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
}: FieldProps<boolean> & { disabled?: boolean }): ReactNode {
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

/** A list typed one item per line, or with `commas` on one line. `value` is only the initial value. */
export function ListField({
  value,
  onChange,
  commas,
  ...rest
}: FieldProps<string[]> & { commas?: boolean; required?: boolean }): ReactNode {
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

/**
 * A text area for JSON. Invalid JSON blocks the form and does not call `onChange`. `value` is only the initial value.
 */
export function JsonField<Value>({
  label,
  hint,
  value,
  onChange,
  ...rest
}: FieldProps<Value | undefined> & Rest<"textarea">): ReactNode {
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
  /** Whether the group starts open. Later changes are ignored. */
  open?: boolean;
  /** Renders the children only once the group has been opened. */
  lazy?: boolean;
  children: ReactNode;
}): ReactNode {
  const [startsOpen] = useState(open);
  const [isMounted, setIsMounted] = useState(!lazy);
  return (
    <details className="group" open={startsOpen} onToggle={() => setIsMounted(true)}>
      <summary>
        <ChevronRight />
        {title}
        {count ? <span className="tag">{count}</span> : null}
      </summary>
      <div>{isMounted && children}</div>
    </details>
  );
}
