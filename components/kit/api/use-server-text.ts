import { useLocale } from "next-intl";
import { useCallback, useSyncExternalStore } from "react";
import type { TranslateMessage } from "@/lib/base/text/translate-message";

const RETRY_MS = 10_000;

const listeners = new Set<() => void>();
let chinese: TranslateMessage | undefined;
let isRequested = false;

/** Loads before anything has failed, because by then the server may be out of reach. */
async function loadChinese(): Promise<void> {
  try {
    chinese = (await import("./chinese-server-text")).translateMessage;
    for (const listener of listeners) listener();
  } catch {
    setTimeout(() => void loadChinese(), RETRY_MS);
  }
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  if (!isRequested) void loadChinese();
  isRequested = true;
  return () => listeners.delete(listener);
}

const subscribeToNothing = () => (): void => {};
const nothing = (): undefined => undefined;

/** The translator of the server's messages. Undefined on the English page, and until it has loaded. */
export function useMessageTranslator(): TranslateMessage | undefined {
  const isChinese = useLocale() === "zh-CN";
  return useSyncExternalStore(isChinese ? subscribe : subscribeToNothing, isChinese ? () => chinese : nothing, nothing);
}

/** Returns a function that translates a text that the server worded. For a `Failure`, use `useFailureText`. */
export function useServerText(): (text: string) => string {
  const translateMessage = useMessageTranslator();
  return useCallback((text) => translateMessage?.(text).text ?? text, [translateMessage]);
}
