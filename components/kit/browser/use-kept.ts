import { useMemo, useState, useSyncExternalStore } from "react";
import { readStored, writeStored } from "./stored";

const never = (): (() => void) => () => undefined;

/** State that outlasts a reload of this tab, as a draft does. With no key it is not stored. */
export function useKept<Value>(key: string | undefined): [Value | undefined, (value: Value | undefined) => void] {
  const [unstored, setUnstored] = useState("");
  const text = useSyncExternalStore(
    never,
    () => (key ? readStored(key, "sessionStorage") : unstored),
    () => "",
  );
  function keep(value: Value | undefined): void {
    if (key) writeStored(key, JSON.stringify(value) ?? "", "sessionStorage");
    setUnstored(JSON.stringify(value) ?? (key && !unstored ? "null" : ""));
  }
  return [useMemo(() => (JSON.parse(text || "null") as Value | null) ?? undefined, [text]), keep];
}
