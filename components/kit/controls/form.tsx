import { useTranslations } from "next-intl";
import { type ReactNode, type SubmitEvent, type SyntheticEvent, useState } from "react";
import { flushSync } from "react-dom";
import type { Result } from "@/app/actions/action";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Notice } from "./notice";
import "./forms.css";

interface Props {
  /** Called on submit, unless an earlier call is still pending. A result without `failure` counts as success. */
  onSubmit(): Promise<Partial<Result<unknown>>>;
  /** Called after a successful submit. Without it, the form shows "Saved". */
  onDone?(): void;
  /** The submit button's text. Defaults to "Save". */
  label?: string;
  /** Styles the submit button as destructive. */
  danger?: boolean;
  /** Further buttons, before the form's own. */
  buttons?: ReactNode;
  /** Set for changes that no field reports, such as a removed row. They then count as unsaved too. */
  changed?: boolean;
  children: ReactNode;
}

/**
 * An `onInvalid` handler that opens the <details> around the field: the browser cannot show an error on a hidden one.
 */
export function unfoldAround({ target }: SyntheticEvent): void {
  (target as Element).closest("details")?.setAttribute("open", "");
}

/** A form whose entries stay when saving fails, with the reason beside its button. */
export function Form({ onSubmit, onDone, label, danger, buttons, changed, children }: Props): ReactNode {
  const translate = useTranslations("app");
  const failureText = useFailureText();
  const [state, setState] = useState<"busy" | Partial<Result<unknown>>>();
  const [unsaved, setUnsaved] = useState(false);

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    event.stopPropagation();
    if (state === "busy") return;
    setState("busy");
    const result = await onSubmit();
    // At once, because `onDone` may leave the page, which would ask about unsaved input.
    flushSync(() => {
      setState(result);
      if (!result.failure) setUnsaved(false);
    });
    if (!result.failure) onDone?.();
  }

  const result = state === "busy" ? undefined : state;
  const succeeded = result !== undefined && !result.failure;

  function onChange(): void {
    setUnsaved(true);
    if (succeeded) setState(undefined);
  }

  return (
    <form
      className="form"
      data-unsaved={unsaved || (changed && !succeeded)}
      onSubmit={submit}
      onChange={onChange}
      onInvalid={unfoldAround}
    >
      {children}
      <footer>
        {result?.failure && <Notice kind="error">{failureText(result.failure)}</Notice>}
        {succeeded && !onDone && <Notice kind="success">{translate("saved")}</Notice>}
        {buttons}
        <button className={danger ? "button primary danger" : "button primary"} aria-disabled={state === "busy"}>
          {label ?? translate("save")}
        </button>
      </footer>
    </form>
  );
}
