import type { Result } from "@/app/actions/action";
import type { Failure } from "@/lib/base/message/outcome";
import type { StoredFile } from "@/lib/content/files/files";
import { noteFailure, viewerHeaders } from "./page-viewer";
import { UNREACHABLE } from "./result";

/** Uploads one file. `onProgress` gets 0 to 1. Uses XMLHttpRequest, because `fetch` cannot report upload progress. */
export function uploadFile(
  file: File,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Result<StoredFile>> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    const form = new FormData();
    form.append("file", file);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () => {
      const body = request.response as (Failure & { items?: StoredFile[] }) | null;
      const stored = body?.items?.[0];
      if (stored) resolve({ value: stored });
      else resolve({ failure: body?.code ? noteFailure(body) : UNREACHABLE });
    };
    signal.addEventListener("abort", () => request.abort());
    request.open("POST", "/api/v1/files");
    for (const [name, value] of Object.entries(viewerHeaders())) request.setRequestHeader(name, value);
    request.send(form);
  });
}
