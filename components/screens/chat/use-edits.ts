import { useState } from "react";
import { readStored, writeStored } from "@/components/kit/browser/stored";
import { useSessionState } from "@/components/kit/browser/use-session-state";

/** The unsaved edits of a chat's messages. They outlast Escape and, in a saved chat, a reload. */
export interface Edits {
  /** Opens the editor of one message, or with undefined closes it. */
  open(messageId: string | undefined): void;
  read(messageId: string): string;
  /** An empty text discards the edit. */
  write(messageId: string, text: string): void;
}

/** Returns the id of the message whose editor is open, and the edits. Without a key, nothing is stored. */
export function useEdits(key: string | undefined): [string | undefined, Edits] {
  const [opened, setOpened] = useState<{ id: string | undefined }>();
  const [restoredId] = useSessionState<string>(key);
  const [edits] = useState((): Edits => {
    const unstored = new Map<string, string>();
    return {
      open(messageId) {
        if (key) writeStored(key, JSON.stringify(messageId) ?? "", "sessionStorage");
        setOpened({ id: messageId });
      },
      read: (id) => (key ? readStored(`${key}:${id}`, "sessionStorage") : (unstored.get(id) ?? "")),
      write: (id, text) => (key ? writeStored(`${key}:${id}`, text, "sessionStorage") : void unstored.set(id, text)),
    };
  });
  return [opened ? opened.id : restoredId, edits];
}
