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
        // A form must not begin from an old answer, so nothing is kept once it has left the screen.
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
  // The shell reads these again whenever the server says that they have changed, so a dialog that opens need not.
  for (const area of SHELL_AREAS) client.setQueryDefaults([area], { staleTime: Infinity });
  return client;
}

let browserClient: QueryClient | undefined;

/** The browser has one. On the server each call makes a new one, so that no user's data reaches another. */
export function queryClient(): QueryClient {
  return environmentManager.isServer() ? createClient() : (browserClient ??= createClient());
}

/**
 * Reads again all that is on the screen and has such a key. A read under way may be older than the change, so it is
 * followed by another. It is not cancelled, for under a stream of changes none would ever end.
 */
export async function refetch(queryKey: string[]): Promise<void> {
  const client = queryClient();
  const join = { cancelRefetch: false };
  await client.refetchQueries({ queryKey, fetchStatus: "fetching" }, join);
  await client.invalidateQueries({ queryKey }, join);
}

/** For a change that shows in other areas than its own, or that the page did not make. */
export function refresh(...areas: Area[]): void {
  for (const area of areas) void refetch([area]);
}
