import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";

/** The CSRF check. Browsers attach cookies to other sites' requests too, so a cookie alone must not allow a change. */
export function requireSameOrigin(headers: Headers): void {
  const origin = URL.parse(headers.get("origin") ?? "");
  const hosts = [headers.get("host"), headers.get("x-forwarded-host")];
  const isOwn = (url: URL): boolean => url.origin === settings().publicUrl || hosts.includes(url.host);
  if (origin && isOwn(origin)) return;
  throw new ParlorError(
    "FORBIDDEN",
    "This request came from another site. Programs send an API key; behind a proxy, set PARLOR_URL to the public address.",
  );
}
