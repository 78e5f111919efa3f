import type { Endpoint } from "@/lib/models/model";
import { providerFailure } from "./provider-failure";
import { requestJson } from "./transport";

const TIMEOUT_MS = 5000;

/** A small request to a provider, with a time-out. */
export async function askProvider(endpoint: Endpoint, path: string, body?: object): Promise<unknown> {
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(providerFailure(endpoint, "unreachable", `no answer within ${TIMEOUT_MS / 1000} s`)),
    TIMEOUT_MS,
  );
  try {
    return await requestJson(endpoint, {
      url: endpoint.baseUrl + path,
      body: body && JSON.stringify(body),
      signal: controller.signal,
    });
  } finally {
    clearTimeout(timer);
  }
}
