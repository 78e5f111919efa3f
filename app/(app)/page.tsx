import type { ReactNode } from "react";
import { ChatPage } from "@/components/screens/chat/chat-page";
import { requireSignIn } from "../signed-in";

export default async function NewChat(): Promise<ReactNode> {
  await requireSignIn();
  return <ChatPage />;
}
