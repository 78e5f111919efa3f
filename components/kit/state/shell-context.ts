import { type ComponentType, createContext, use } from "react";
import type { Viewer } from "@/lib/features/team/viewer";
import type { FirstScreen } from "./first-screen";

export interface Toast {
  text: string;
  action?: { label: string; run(): void };
}

export interface Closable {
  onClose(): void;
}

export interface ShellServices extends Viewer {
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
