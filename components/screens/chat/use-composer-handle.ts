import { type RefObject, useCallback, useRef } from "react";
import type { ComposerHandle } from "./composer/composer";

/** A ref for the composer, and a function that quotes a text in it. */
export function useComposerHandle(): [RefObject<ComposerHandle | null>, (text: string) => void] {
  const composer = useRef<ComposerHandle>(null);
  const quote = useCallback((text: string) => {
    const lines = text.trim().split("\n");
    composer.current?.append(`${lines.map((line) => `> ${line}`).join("\n")}\n\n`);
  }, []);
  return [composer, quote];
}
