import { type ReactNode, useId } from "react";

interface ControlProps {
  id: string;
  className: string;
  "aria-describedby": string | undefined;
}

/** A label and a hint around any control. `children` gets the props that tie the control to both. */
export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: (control: ControlProps) => ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, className: "input", "aria-describedby": hint && `${id}-hint` })}
      {hint && (
        <p id={`${id}-hint`} className="hint">
          {hint}
        </p>
      )}
    </div>
  );
}
