import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { TemporaryChat } from "@/components/screens/chat/temporary-chat";

export default async function Temporary(): Promise<ReactNode> {
  await requireSignIn();
  return <TemporaryChat />;
}
