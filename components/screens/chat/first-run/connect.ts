import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { freeId } from "@/components/widgets/providers/provider-draft";
import type { ProviderInput } from "@/lib/models/providers/provider-input";

/** Tests a new provider, and saves it only if it answers and has a model. `noModels` is the message for having none. */
export async function connect(input: Omit<ProviderInput, "id">, noModels: string): Promise<Result<unknown>> {
  const known = await callApi("GET /v1/providers", { query: { limit: 1000 } });
  if (known.failure) return known;
  const takenIds = known.value.items.map(({ id }) => id);
  const params = { id: freeId(input.preset, takenIds) };
  const tried = await callApi("POST /v1/providers/{id}/test", { params, body: input });
  if (tried.failure) return tried;
  const { ok, cause, message, models } = tried.value;
  if (!ok) return { failure: { code: "CONNECTION_FAILED", message, details: { cause } } };
  if (models.length === 0) return { failure: { code: "CONNECTION_FAILED", message: noModels } };
  return callApi("PUT /v1/providers/{id}", { params, body: input });
}
