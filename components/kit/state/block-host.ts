import { createContext } from "react";

/** Which document to show: one by its name, or the one that a code block is a version of. */
export type DocumentTarget = { messageId?: string } & ({ name: string } | { language: string; content: string });

/** What a chat offers to the code blocks and cards in it. A shared page has none of it. */
export interface BlockHost {
  /** Sends a message. Resolves with whether it was taken. */
  ask(text: string): Promise<boolean>;
  open(target: DocumentTarget): void;
  /** The latest text of a document, for a page that refers to it. Only in the pane. */
  read?(name: string): Promise<string | undefined>;
}

export const BlockHostContext = createContext<BlockHost | undefined>(undefined);
