import { type ComponentType, createContext, use } from "react";
import type { Viewer } from "@/lib/features/team/viewer";
import type { FirstScreen } from "./first-screen";

/** A brief message, with an optional button such as Undo. A new toast replaces the last. */
export interface Toast {
  text: string;
  action?: { label: string; run(): void };
}

/** The props of a menu or dialog that `show` can open. */
export interface Closable {
  /** The component calls this to have itself unmounted. */
  onClose(): void;
}

/** What `useShell` gives every component of a signed-in page: who the user is, and the shell's controls. */
export interface ShellServices extends Viewer {
  /** The data as the server rendered it. For current data, use the hooks in shell-data.ts. */
  first: FirstScreen;
  openSidebar(): void;
  showToast(toast: Toast): void;
  /** Shows a menu or a dialog, whose code is fetched only now. Resolves when it has closed, or could not be fetched. */
  show<Props extends Closable>(
    loading: Promise<{ default: ComponentType<Props> }>,
    props: Omit<Props, "onClose">,
  ): Promise<void>;
}

export const ShellContext = createContext<ShellServices | undefined>(undefined);

export function useShell(): ShellServices {
  return use(ShellContext) as ShellServices;
}
