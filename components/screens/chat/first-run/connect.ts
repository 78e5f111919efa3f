import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/browser/requests";
import { freeId } from "@/components/widgets/providers/provider-draft";
import type { ProviderSummary } from "@/lib/models/providers/catalog";
import type { ConnectionResult } from "@/lib/models/providers/connection-test";
import type { ProviderInput } from "@/lib/models/providers/provider-input";
import type { Page } from "@/lib/platform/storage/page";

/** Saves a new provider, but only one that answers and has a model. `noModels` says that it has none. */
export async function connect(input: Omit<ProviderInput, "id">, noModels: string): Promise<Result<unknown>> {
  const known = await callApi<Page<ProviderSummary>>("/v1/providers?limit=1000");
  if (known.failure) return known;
  const takenIds = known.value.items.map(({ id }) => id);
  const path = `/v1/providers/${freeId(input.preset, takenIds)}`;
  const tried = await callApi<ConnectionResult>(`${path}/test`, "POST", input);
  if (tried.failure) return tried;
  const { ok, cause, message, models } = tried.value;
  if (!ok) return { failure: { code: "CONNECTION_FAILED", message, details: { cause } } };
  if (models.length === 0) return { failure: { code: "CONNECTION_FAILED", message: noModels } };
  return callApi(path, "PUT", input);
}
