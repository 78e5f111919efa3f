import { environmentManager, QueryClient } from "@tanstack/react-query";
import type { Failure } from "@/lib/base/message/outcome";
import type { Route } from "./routes";

declare module "@tanstack/react-query" {
  interface Register {
    defaultError: Failure;
  }
}

/** A part of the API, such as "/v1/keys". The key of each read begins with its area. */
export type Area = AreaOf<Route>;
type AreaOf<Name> = Name extends `${string} /${infer Root}/${infer Rest}`
  ? `/${Root}/${Rest extends `${infer First}/${string}` ? First : Rest}`
  : never;

export const areaOf = (route: Route): Area => `/${route.split("/", 3).slice(1).join("/")}` as Area;

/** What the shell shows on every page. */
export const SHELL_AREAS = ["/v1/conversations", "/v1/folders", "/v1/models", "/v1/reminders"] satisfies Area[];

function createClient(): QueryClient {
  const client = new QueryClient({
    defaultOptions: {
      queries: {
        // A form must not start from stale data, so a query leaves the cache as soon as no component uses it.
        gcTime: environmentManager.isServer() ? Infinity : 0,
        // The server may be on this machine, and so within reach when the browser is offline.
        networkMode: "always",
        retry: false,
        refetchOnWindowFocus: false,
        refetchIntervalInBackground: true,
      },
    },
  });
  client.setQueryDefaults(["job"], { gcTime: Infinity, structuralSharing: false });
  // The shell refetches these areas whenever the server reports a change, so mounting a component need not.
  for (const area of SHELL_AREAS) client.setQueryDefaults([area], { staleTime: Infinity });
  return client;
}

let browserClient: QueryClient | undefined;

/** The browser shares one client. On the server each call makes a new one, so that no user's data reaches another. */
export function queryClient(): QueryClient {
  if (environmentManager.isServer()) return createClient();
  browserClient ??= createClient();
  return browserClient;
}

/**
 * Refetches every visible query whose key starts with `queryKey`. A fetch in flight may predate the change, so it is
 * awaited and then repeated. It is not cancelled, because under a steady stream of changes no fetch would ever finish.
 */
export async function refetch(queryKey: string[]): Promise<void> {
  const client = queryClient();
  const join = { cancelRefetch: false };
  await client.refetchQueries({ queryKey, fetchStatus: "fetching" }, join);
  await client.invalidateQueries({ queryKey }, join);
}

/** Refetches whole areas. Needed when a write affects other areas than its own, or did not go through `callApi`. */
export function refresh(...areas: Area[]): void {
  for (const area of areas) void refetch([area]);
}
