import { useSyncExternalStore } from "react";
import { VIEWER_HEADER, type ViewerMismatch, viewerName } from "@/lib/base/domain/page-viewer";
import type { Failure } from "@/lib/base/message/outcome";

// All tabs share the browser's cookies, but each shows one user in one workspace. Its requests name them, and the server
// refuses those that the cookies would take anywhere else.

let viewer: string | undefined;
let mismatch: ViewerMismatch | undefined;
const listeners = new Set<() => void>();

/** Only the first call counts, because all that the page holds is that viewer's. */
export function setPageViewer(shown: Parameters<typeof viewerName>[0]): void {
  if (typeof window !== "undefined") viewer ??= viewerName(shown);
}

export const pageViewer = (): string => viewer ?? "";

/** Empty on a page for which nobody needs to be signed in. */
export const viewerHeaders = (): Record<string, string> => (viewer ? { [VIEWER_HEADER]: viewer } : {});

/** Takes note if a request was refused for its viewer, and passes the failure on. */
export function noteFailure<Given extends Failure | undefined>(failure: Given): Given {
  const cause = failure?.details?.cause;
  if (cause !== "other-user" && cause !== "other-workspace") return failure;
  mismatch = cause;
  for (const listener of listeners) listener();
  return failure;
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useViewerMismatch = (): ViewerMismatch | undefined =>
  useSyncExternalStore(
    subscribe,
    () => mismatch,
    () => undefined,
  );

/** Makes the download link that is being clicked name the viewer too. */
export function nameViewerInLink({ target }: { target: EventTarget }): void {
  const link = (target as Element).closest<HTMLAnchorElement>('a[href^="/api/v1/"]');
  if (!link) return;
  const url = new URL(link.href);
  url.searchParams.set(VIEWER_HEADER, pageViewer());
  link.setAttribute("href", url.pathname + url.search);
}
