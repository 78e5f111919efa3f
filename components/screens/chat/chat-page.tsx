"use client";

import { usePathname } from "next/navigation";
import { type ReactNode, useState } from "react";
import { createId } from "@/lib/base/create-id";
import type { Thread } from "@/lib/conversations/thread";
import { Chat, type Home } from "./chat";

/** A new chat gets its id up front, so sending the first message only changes the URL and remounts nothing. */
export function ChatPage({ initial, home }: { initial?: Thread; home?: Home }): ReactNode {
  const savedId = /^\/c\/([\w-]+)/.exec(usePathname())?.[1];
  const [newId, setNewId] = useState(createId);
  if (savedId === newId) setNewId(createId());
  const id = savedId ?? newId;
  return (
    <Chat
      key={id}
      id={id}
      home={home}
      saved={savedId !== undefined}
      initial={initial?.conversation.id === id ? initial : undefined}
    />
  );
}
