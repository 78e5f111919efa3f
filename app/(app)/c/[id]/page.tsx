import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { forPage, requireSignIn } from "@/app/signed-in";
import { ChatPage } from "@/components/chat/chat-page";
import { readThread, THREAD_PAGE_SIZE } from "@/lib/conversations/thread";
import type { ParlorError } from "@/lib/errors/parlor-error";

export default async function SavedChat({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const reading = readThread(await requireSignIn(), (await params).id, { limit: THREAD_PAGE_SIZE });
  const thread = await forPage(reading).catch((error: ParlorError) =>
    error.code === "NOT_FOUND" ? notFound() : Promise.reject(error),
  );
  return <ChatPage initial={thread} />;
}
