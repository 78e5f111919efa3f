import type { ReactNode } from "react";
import { ChatPage } from "@/components/chat/chat-page";
import { requireSignIn } from "../signed-in";

export default async function NewChat(): Promise<ReactNode> {
  await requireSignIn();
  return <ChatPage />;
}
