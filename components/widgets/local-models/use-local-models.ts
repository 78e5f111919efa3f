import { useState } from "react";
import { callApi, useFailureText } from "@/components/kit/browser/requests";
import { usePolled } from "@/components/kit/browser/use-polled";
import type { Resource } from "@/components/kit/browser/use-resource";
import type { LocalModelStatus, Offer } from "@/lib/models/providers/local-models";

export type LocalModelPage = Offer & { items: LocalModelStatus[] };

export interface LocalModels {
  resource: Resource<LocalModelPage>;
  isBusy: boolean;
  /** Why the last change was refused. */
  failure: string | undefined;
  /** Resolves with whether the server took it on. */
  add(source: string, useForSearch?: boolean): Promise<boolean>;
  remove(name: string): Promise<boolean>;
  searchWith(model: LocalModelStatus): Promise<boolean>;
  titleOf(model: LocalModelStatus): string;
}

const PATH = "/v1/local-models";
const POLL_MS = 500;

/** The built-in engine's models, followed while one is on its way. The server does the work, so a reload loses nothing. */
export function useLocalModels(): LocalModels {
  const failureText = useFailureText();
  const resource = usePolled<LocalModelPage>(
    `${PATH}?limit=1000`,
    ({ items }) => items.some(({ status }) => status === "adding") && POLL_MS,
  );
  const [isBusy, setIsBusy] = useState(false);
  const [failure, setFailure] = useState<string>();

  async function send(path: string, method: string, body?: object): Promise<boolean> {
    if (isBusy) return false;
    setIsBusy(true);
    setFailure(undefined);
    const result = await callApi(path, method, body);
    setIsBusy(false);
    setFailure(result.failure && failureText(result.failure));
    resource.reload();
    return !result.failure;
  }

  return {
    resource,
    isBusy,
    failure,
    add: (source, useForSearch = false) => send(PATH, "POST", { source, useForSearch }),
    remove: (name) => send(`${PATH}/${encodeURIComponent(name)}`, "DELETE"),
    searchWith: ({ id }) => send("/v1/defaults", "PATCH", { embeddingModel: id }),
    titleOf: ({ name }) => resource.value?.suggested.find((suggestion) => suggestion.name === name)?.title ?? name,
  };
}
