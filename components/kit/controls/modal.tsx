import { type KeyboardEvent, type ReactNode, useLayoutEffect, useRef } from "react";
import { isComposing } from "@/components/kit/browser/is-composing";
import { showModal } from "./open-modals";

interface Props {
  /** The accessible name. */
  label: string;
  className: string;
  /** Light dismiss: a click on the backdrop closes the dialog. Not for a form, whose input would be lost. */
  light?: boolean;
  /** Called when the user presses Escape. Returning false keeps the dialog open. */
  mayClose?(): boolean;
  /** Called when the user dismisses the dialog. The parent must then stop rendering it. */
  onClose(): void;
  children: ReactNode;
}

/** A native dialog, open for as long as it is rendered: the browser holds the focus inside and returns it after. */
export function Modal({ label, className, light, mayClose, onClose, children }: Props): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => showModal(dialog.current as HTMLDialogElement), []);

  // Chromium lets a page refuse only the first of two Escapes in a row, unless it takes the key itself.
  function onKeyDown(event: KeyboardEvent): void {
    const isOwnKey = (event.target as Element).closest("dialog, .popup") === event.currentTarget;
    if (event.key !== "Escape" || !mayClose || !isOwnKey || event.defaultPrevented || isComposing(event)) return;
    event.preventDefault();
    if (mayClose()) onClose();
  }

  return (
    <dialog
      ref={dialog}
      className={`modal ${className}`}
      aria-label={label}
      onKeyDown={onKeyDown}
      onCancel={(event) => {
        const isOwnEvent = event.target === event.currentTarget;
        if (isOwnEvent && mayClose?.() === false) event.preventDefault();
      }}
      onClose={({ currentTarget }) => {
        if (!currentTarget.open) onClose();
      }}
      onClick={({ target, currentTarget }) => {
        const isOnBackdrop = target === currentTarget;
        if (light && isOnBackdrop) onClose();
      }}
    >
      {children}
    </dialog>
  );
}
