import { type ReactNode, useLayoutEffect, useRef } from "react";

interface Props {
  label: string;
  className: string;
  /** Whether a click beside it closes it. Not for a form, whose entries would be lost. */
  light?: boolean;
  mayClose?(): boolean;
  onClose(): void;
  children: ReactNode;
}

/** A native dialog, open for as long as it is rendered: the browser holds the focus inside and returns it after. */
export function Modal({ label, className, light, mayClose, onClose, children }: Props): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      className={`modal ${className}`}
      aria-label={label}
      onCancel={(event) => event.target === event.currentTarget && mayClose?.() === false && event.preventDefault()}
      onClose={({ currentTarget }) => currentTarget.open || onClose()}
      onClick={({ target, currentTarget }) => light && target === currentTarget && onClose()}
    >
      {children}
    </dialog>
  );
}
