import type { ReactNode } from "react";
import { Shell } from "@/components/shell/shell";
import { readViewer } from "@/lib/features/team/viewer";
import { readFirstScreen } from "../first-screen";
import { forPage, requireSignIn } from "../signed-in";

export default async function AppLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const actor = await requireSignIn();
  const [viewer, first] = await forPage(Promise.all([readViewer(actor), readFirstScreen(actor)]));
  return (
    <Shell viewer={viewer} first={first}>
      {children}
    </Shell>
  );
}
