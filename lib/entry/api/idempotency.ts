import type { Context, Next } from "hono";
import { type Claim, claimKey, fingerprinter, otherRequest, type StoredResponse } from "@/lib/access/idempotency";
import { ParlorError, statusOfCode } from "@/lib/base/errors/parlor-error";
import { runExists } from "@/lib/runs/runs";
import type { ApiEnvironment } from "./router";

const MAX_KEPT_LENGTH = 8 * 1024 * 1024;
const REPLAYED = "idempotent-replayed";

/** Hashes an upload as it streams through. The multipart boundary is left out, because each attempt has a new one. */
function hashUpload(request: Request, target: string): { request: Request; digest(): string } {
  const boundary = /boundary="?([^";]+)/i.exec(request.headers.get("content-type") ?? "")?.[1];
  const hash = fingerprinter().update(target);
  let held = "";
  const body = request.body?.pipeThrough(
    new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        controller.enqueue(chunk);
        if (!boundary) return void hash.update(chunk);
        const text = (held + Buffer.from(chunk).toString("latin1")).replaceAll(`--${boundary}`, "");
        held = text.slice(-boundary.length - 2);
        hash.update(text.slice(0, text.length - held.length), "latin1");
      },
    }),
  );
  const { url, method, headers, signal } = request;
  return {
    request: new Request(url, { method, headers, signal, body, duplex: "half" } as RequestInit),
    digest: () => hash.update(held.trimEnd(), "latin1").digest("base64url"),
  };
}

/** Hashes the body with its keys sorted, so that key order and whitespace do not make it a different request. */
function hashJson(target: string, value: unknown): string {
  const sorted = JSON.stringify(value, (_name, each: unknown) =>
    each && typeof each === "object" && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([first], [second]) => (first < second ? -1 : 1)))
      : each,
  );
  return fingerprinter().update(target).update(sorted).digest("base64url");
}

/** Undefined if the body is longer. */
async function textUpTo({ body }: Response, limit: number): Promise<string | undefined> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    text += decoder.decode(chunk, { stream: true });
    if (text.length > limit) break;
  }
  // A clone's cancelling resolves only once the original has been read too.
  void body?.cancel().catch(() => undefined);
  return text.length > limit ? undefined : text;
}

async function answerOf(response: Response): Promise<StoredResponse | undefined> {
  // A failed extraction has spent tokens, so its response is replayed like a success.
  const isDone = response.ok || response.status === statusOfCode.EXTRACTION_FAILED;
  if (!isDone || response.headers.get("content-type")?.startsWith("text/event-stream")) return undefined;
  const body = await textUpTo(response.clone(), MAX_KEPT_LENGTH);
  const headers = [...response.headers].filter(([name]) => ["content-type", "location", "retry-after"].includes(name));
  return body === undefined ? undefined : { status: response.status, headers: Object.fromEntries(headers), body };
}

/** Honours Idempotency-Key on a POST. `json` is the parsed body, or undefined for an upload. */
export async function idempotently(
  context: Context<ApiEnvironment>,
  json: unknown,
  next: Next,
): Promise<Response | void> {
  const key = context.req.header("idempotency-key");
  if (key === undefined || context.req.method !== "POST") return next();
  if (!/^[ -~]{1,255}$/.test(key))
    throw new ParlorError("INVALID_PARAMETER", "Idempotency-Key: Send 1 to 255 ASCII characters, such as a UUID.");
  if ((json as { temporary?: unknown } | undefined)?.temporary === true)
    throw new ParlorError(
      "INVALID_PARAMETER",
      "Idempotency-Key: A temporary call is not stored, so it cannot have one.",
    );
  const { pathname, search } = new URL(context.req.url);
  const upload = json === undefined ? hashUpload(context.req.raw, pathname + search) : undefined;
  const fingerprint = upload ? undefined : hashJson(pathname + search, json);
  const found = await claimKey(context.var.actor, key, fingerprint, context.req.raw.signal);
  if ("answer" in found) {
    await upload?.request.body?.pipeTo(new WritableStream());
    if (upload && upload.digest() !== found.fingerprint) throw otherRequest();
    const { status, headers, body } = found.answer;
    return context.newResponse(body || null, status as 200, { ...headers, [REPLAYED]: "true" });
  }

  // A route that starts a run releases the claim early (see `startOnce`) and stores no response: repeated requests
  // follow the same run, and any number can do so at once.
  let released: Promise<void> | undefined;
  const claim: Claim = {
    ...found,
    release() {
      released ??= found.release();
      return released;
    },
  };
  if (upload) context.req.raw = upload.request;
  context.set("claim", claim);
  await next();
  if (claim.repeated) context.res.headers.set(REPLAYED, "true");
  if (released) return;
  const answer = await answerOf(context.res);
  if (answer) await claim.keep(answer, fingerprint ?? upload?.digest() ?? "");
  // After a 5xx the work may exist anyway, so keep the key and its workId for the retry.
  else if (context.res.status >= 500 && !upload) await claim.release();
  else await claim.forget();
}

/** Starts a run, unless an earlier request with the same Idempotency-Key has. Returns its id. */
export async function startOnce(
  context: Context<ApiEnvironment>,
  start: (runId: string | undefined) => Promise<{ runId: string }>,
): Promise<string> {
  const { claim } = context.var;
  if (!claim) return (await start(undefined)).runId;
  if (await runExists(claim.workId)) claim.repeated = true;
  else await start(claim.workId);
  await claim.release();
  return claim.workId;
}
