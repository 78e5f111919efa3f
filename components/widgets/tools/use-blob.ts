import { type Resource, useApi } from "@/components/kit/api/use-api";
import { readReference } from "@/lib/base/message/blob-reference";

/** Loads a value that is stored apart from its message. Any other value is there at once. */
export function useBlob<Value>(given: Value): Resource<Value> {
  const reference = readReference(given);
  const params = { id: reference?.id ?? "", bytes: reference?.bytes ?? 0 };
  const loaded = useApi("GET /page/blobs/{id}/{bytes}", { params, enabled: reference !== undefined });
  return reference ? (loaded as Resource<Value>) : { value: given, reload: loaded.reload };
}
