import { type RefObject, useEffect } from "react";
import { showWords } from "./mark-words";

const FLASH_MS = 2500;

interface Props {
  found: { id: string; words: string[] };
  scroller: RefObject<HTMLElement | null>;
  /** Stops the list from following its end. */
  hold(): void;
}

/** Scrolls to the message that a search led to, and marks the words. With no words, the whole message lights up. */
export function FoundMessage({ found, scroller, hold }: Props): null {
  useEffect(() => {
    const element = scroller.current?.querySelector(`[data-id="${CSS.escape(found.id)}"]`);
    if (!element) return undefined;
    hold();
    element.scrollIntoView({ block: "start" });
    if (found.words.length > 0) return showWords(element, found.words);
    element.animate(
      {
        background: ["var(--line)", "var(--line)", "transparent"],
        boxShadow: ["0 0 0 0.6rem var(--line)", "0 0 0 0.6rem var(--line)", "0 0 0 0.6rem transparent"],
      },
      FLASH_MS,
    );
    return undefined;
  }, [found, hold, scroller]);
  return null;
}
