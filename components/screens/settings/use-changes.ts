import { useState } from "react";
import { callApi } from "@/components/kit/browser/requests";

/** What a form has changed of an object, and the PATCH that sends just that. A field that was emptied is removed. */
export function useChanges<Value extends object>(path: string, saved: Value) {
  const [changes, setChanges] = useState<Partial<Value>>({});
  return {
    value: { ...saved, ...changes },
    change: (fields: Partial<Value>): void => setChanges((before) => ({ ...before, ...fields })),
    save: () =>
      callApi(
        path,
        "PATCH",
        Object.fromEntries(
          Object.entries(changes).map(([name, value]) => [name, value === "" ? null : (value ?? null)]),
        ),
      ),
  };
}
