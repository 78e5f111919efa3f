import { useEffect } from "react";

/** What Ctrl-K can do to the chat that is on the screen. */
export interface ChatCommands {
  model: string | undefined;
  chooseModel(model: string): void;
  /** Null if the model cannot think. */
  thinks: boolean | null;
  toggleThinking(): void;
  openSettings(): void;
  /** Absent until the chat is saved. */
  conversation?: { id: string; title: string };
}

let current: ChatCommands | undefined;

export const chatCommands = (): ChatCommands | undefined => current;

export function useChatCommands(commands: ChatCommands): void {
  useEffect(() => {
    current = commands;
    return () => {
      if (current === commands) current = undefined;
    };
  });
}
