import { randomBytes, randomUUID } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { isIP } from "node:net";
import { CLIENT_ADDRESS_HEADER, isLocalVisit, LOCAL_VISIT_HEADER } from "@/lib/access/accounts/setup";
import type { Settings } from "@/lib/base/config/settings";
import { FRAME_PATH } from "@/lib/base/programs/frame-messages";
import { framePolicy } from "./frame-policy";

// Images may be remote because the page shows one only after a click.
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: https: http:; media-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

// Whatever a browser makes of a user's file, it runs no script and is no page of ours.
const FILE_POLICY = "sandbox allow-downloads; default-src 'none'";

export function requestIdOf(headers: IncomingHttpHeaders): string {
  const given = String(headers["x-request-id"] ?? "");
  return /^[ -~]{1,200}$/.test(given) ? given : randomUUID();
}

function ownPolicyOf(url = ""): string | undefined {
  if (url.split("?")[0] === FRAME_PATH) return framePolicy(url);
  return url.startsWith("/api/v1/files/") ? FILE_POLICY : undefined;
}

/** What holds for every request and response, set before Next sees either. `moreScripts` widens the policy for scripts. */
export function prepareExchange(
  settings: Settings,
  { headers, url, socket }: IncomingMessage,
  response: ServerResponse,
  moreScripts: string[] = [],
): void {
  headers[LOCAL_VISIT_HEADER] = String(isLocalVisit(settings, headers));
  // Only a proxy's own entry, the last, can be believed, and only where there is a proxy.
  const forwarded =
    String(headers["x-forwarded-for"] ?? "")
      .split(",")
      .at(-1)
      ?.trim() ?? "";
  headers[CLIENT_ADDRESS_HEADER] = settings.publicUrl && isIP(forwarded) ? forwarded : socket.remoteAddress;
  // Next refuses an action whose Origin is not the Host, and many proxies rewrite Host.
  if (settings.publicUrl && headers.origin === settings.publicUrl)
    headers["x-forwarded-host"] = new URL(settings.publicUrl).host;

  headers["x-request-id"] = requestIdOf(headers);
  // Next reads the nonce for its scripts from the request's copy of the policy.
  const scripts = ["'self'", `'nonce-${randomBytes(16).toString("base64")}'`, ...moreScripts];
  headers["content-security-policy"] = `script-src ${scripts.join(" ")}; ${POLICY}`;

  response.setHeader("x-request-id", headers["x-request-id"]);
  response.setHeader("content-security-policy", ownPolicyOf(url) ?? headers["content-security-policy"]);
  response.setHeader("x-dns-prefetch-control", "off");
  response.setHeader("x-content-type-options", "nosniff");
  response.setHeader("referrer-policy", "same-origin");
}
