import { useSyncExternalStore } from "react";

let open: HTMLDialogElement[] = [];
const listeners = new Set<() => void>();

function setOpen(dialogs: HTMLDialogElement[]): void {
  open = dialogs;
  for (const listener of listeners) listener();
}

/** Shows a dialog above the others. Returns a function that closes it. */
export function showModal(dialog: HTMLDialogElement): () => void {
  dialog.showModal();
  setOpen([...open, dialog]);
  return () => {
    dialog.close();
    setOpen(open.filter((other) => other !== dialog));
  };
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** The dialog in front. Nothing outside it can be clicked or read out, so a toast must go inside. */
export const useTopModal = (): HTMLDialogElement | undefined =>
  useSyncExternalStore(
    subscribe,
    () => open.at(-1),
    () => undefined,
  );
