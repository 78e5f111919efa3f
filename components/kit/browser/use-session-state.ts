import { useMemo, useState, useSyncExternalStore } from "react";
import { readStored, writeStored } from "./stored";

const subscribeToNothing = (): (() => void) => () => undefined;

/**
 * Like `useState`, but kept in sessionStorage under `key`, so that it survives a reload. With no key it is not stored.
 */
export function useSessionState<Value>(
  key: string | undefined,
): [Value | undefined, (value: Value | undefined) => void] {
  const [unstored, setUnstored] = useState("");
  const text = useSyncExternalStore(
    subscribeToNothing,
    () => (key ? readStored(key, "sessionStorage") : unstored),
    () => "",
  );
  function keep(value: Value | undefined): void {
    const json: string | undefined = JSON.stringify(value);
    if (key) writeStored(key, json ?? "", "sessionStorage");
    // With a key, `unstored` serves only to trigger a render, so clearing the value must change it too.
    const cleared = key && !unstored ? "null" : "";
    setUnstored(json ?? cleared);
  }
  const value = useMemo(() => (JSON.parse(text || "null") as Value | null) ?? undefined, [text]);
  return [value, keep];
}
