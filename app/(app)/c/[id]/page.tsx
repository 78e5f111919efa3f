import type { ReactNode } from "react";
import { foundOr404, requireSignIn } from "@/app/signed-in";
import { ChatPage } from "@/components/screens/chat/chat-page";
import { readThread, THREAD_PAGE_SIZE } from "@/lib/conversations/thread";

export default async function SavedChat({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const reading = readThread(await requireSignIn(), (await params).id, { limit: THREAD_PAGE_SIZE });
  return <ChatPage initial={await foundOr404(reading)} />;
}
