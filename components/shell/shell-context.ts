import { createContext, use } from "react";
import type { CatalogStore } from "./catalog-store";

export interface Toast {
  text: string;
  action?: { label: string; run(): void };
}

export interface ShellServices {
  userId: string;
  admin: boolean;
  catalog: CatalogStore;
  openSidebar(): void;
  showToast(toast: Toast): void;
}

export const ShellContext = createContext<ShellServices | undefined>(undefined);

export function useShell(): ShellServices {
  return use(ShellContext) as ShellServices;
}
