import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";

/** A browser attaches cookies to requests that other sites make, so a cookie alone changes nothing. */
export function requireSameOrigin(headers: Headers): void {
  const origin = URL.parse(headers.get("origin") ?? "");
  const hosts = [headers.get("host"), headers.get("x-forwarded-host")];
  if (origin && (origin.origin === settings().publicUrl || hosts.includes(origin.host))) return;
  throw new ParlorError(
    "FORBIDDEN",
    "This request came from another site. Programs send an API key; behind a proxy, set PARLOR_URL to the public address.",
  );
}
