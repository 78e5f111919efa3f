import { useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { type Resource, useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import type { LocalModelStatus, Offer } from "@/lib/models/providers/local-models";

export type LocalModelPage = Offer & { items: LocalModelStatus[] };

/** The built-in engine's models, and the ways to change them. */
export interface LocalModels {
  resource: Resource<LocalModelPage>;
  /** A change is being sent. Further changes are ignored meanwhile, and resolve with false. */
  isBusy: boolean;
  /** Why the last change was refused. */
  failure: string | undefined;
  /** Starts a download. Resolves with whether the server accepted it, not when it has finished. */
  add(source: string, useForSearch?: boolean): Promise<boolean>;
  /** Removes a model, or cancels its download. */
  remove(name: string): Promise<boolean>;
  /** Makes this the installation's embedding model. */
  searchWith(model: LocalModelStatus): Promise<boolean>;
  titleOf(model: LocalModelStatus): string;
}

const POLL_MS = 500;

/** Reads the built-in engine's models, and polls during a download. The server downloads, so a reload loses nothing. */
export function useLocalModels(): LocalModels {
  const failureText = useFailureText();
  const resource = useApi("GET /v1/local-models", {
    query: { limit: 1000 },
    pollMs: ({ items }) => items.some(({ status }) => status === "adding") && POLL_MS,
  });
  const [isBusy, setIsBusy] = useState(false);
  const [failure, setFailure] = useState<string>();

  async function change(call: () => Promise<Result<unknown>>): Promise<boolean> {
    if (isBusy) return false;
    setIsBusy(true);
    setFailure(undefined);
    const result = await call();
    setIsBusy(false);
    setFailure(result.failure && failureText(result.failure));
    return !result.failure;
  }

  return {
    resource,
    isBusy,
    failure,
    add: (source, useForSearch = false) =>
      change(() => callApi("POST /v1/local-models", { body: { source, useForSearch } })),
    remove: (name) => change(() => callApi("DELETE /v1/local-models/{name}", { params: { name } })),
    searchWith: ({ id }) =>
      change(() => callApi("PATCH /v1/defaults", { body: { embeddingModel: id } }).finally(resource.reload)),
    titleOf: ({ name }) => resource.value?.suggested.find((suggestion) => suggestion.name === name)?.title ?? name,
  };
}
