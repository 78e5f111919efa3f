import type { ReactNode } from "react";
import { Shell } from "@/components/shell/shell";
import { readViewer } from "@/lib/features/team/viewer";
import { forPage, requireSignIn } from "../signed-in";

export default async function AppLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return <Shell viewer={await forPage(readViewer(await requireSignIn()))}>{children}</Shell>;
}
