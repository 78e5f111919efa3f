import { useState } from "react";
import { callApi } from "@/components/kit/api/call-api";

/**
 * Tracks a form's edits to `saved`. `save` sends only the edited fields, with null for an emptied one, which removes
 * it.
 */
export function useChanges<Value extends object>(route: "PATCH /v1/defaults" | "PATCH /v1/preferences", saved: Value) {
  const [changes, setChanges] = useState<Partial<Value>>({});
  const fields = Object.entries(changes).map(([name, value]) => [name, value === "" ? null : (value ?? null)]);
  return {
    value: { ...saved, ...changes },
    change: (fields: Partial<Value>): void => setChanges((before) => ({ ...before, ...fields })),
    save: () => callApi(route, { body: Object.fromEntries(fields) }),
  };
}
