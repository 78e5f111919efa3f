import { useCallback } from "react";
import type { ShellServices } from "@/components/kit/state/shell-context";

/** Takes the keys that are typed while the dialog's code is loading. `take` ends that, and returns them. */
function catchTyping(): { take(): string } {
  const focused = document.activeElement as HTMLElement | null;
  const field = Object.assign(document.createElement("input"), { className: "unseen", tabIndex: -1 });
  document.body.append(field);
  field.focus({ preventScroll: true });
  return {
    take() {
      // The dialog returns the focus to where it finds it.
      if (document.activeElement === field) focused?.focus({ preventScroll: true });
      field.remove();
      return field.value;
    },
  };
}

export function useOpenSearch(show: ShellServices["show"]): () => void {
  return useCallback(() => {
    const { take } = catchTyping();
    void show(import("./search-dialog"), { takeTyped: take }).then(take);
  }, [show]);
}
