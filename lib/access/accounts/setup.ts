import { timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isLoopback, type Settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { deriveKey } from "@/lib/platform/secrets/secret";
import { createOwner, signInPath } from "./users";

/** The launcher sets this on every request, before Next adds forwarding headers of its own. */
export const LOCAL_VISIT_HEADER = "x-parlor-local-visit";

export const CLIENT_ADDRESS_HEADER = "x-parlor-client-address";

const forwardingHeader =
  /^(forwarded|via|x-forwarded-.*|x-original-.*|x-real-ip|(x|true)-client-ip|cf-connecting-ip|tailscale-.*)$/;

/** Whether a request can only have come from a browser on this machine. */
export function isLocalVisit(
  { host, publicUrl }: Pick<Settings, "host" | "publicUrl">,
  headers: IncomingHttpHeaders,
): boolean {
  return (
    isLoopback(host) &&
    !publicUrl &&
    isLoopback(headers.host?.replace(/:\d+$/, "") ?? "") &&
    !Object.keys(headers).some((name) => forwardingHeader.test(name))
  );
}

/** Derived from the secret, so every instance prints the same one. Its 64 bits are too many to guess. */
export function setupCode(): string {
  return deriveKey("setup code")
    .toString("hex", 0, 8)
    .toUpperCase()
    .replace(/(.{4})(?=.)/g, "$1-");
}

/** Makes the owner and returns the path that signs them in. */
export async function claimInstallation(headers: Headers, code: string): Promise<string> {
  const digits = (text: string): Buffer => Buffer.from(text.toUpperCase().replace(/[\s-]/g, ""));
  const given = digits(code);
  const expected = digits(setupCode());
  const isLocal = headers.get(LOCAL_VISIT_HEADER) === "true";
  const isRightCode = given.length === expected.length && timingSafeEqual(given, expected);
  if (!isLocal && !isRightCode) {
    throw new ParlorError(
      "FORBIDDEN",
      "That is not the set-up code. Copy it from the terminal where Parlor is running.",
    );
  }
  const owner = await createOwner();
  if (!owner)
    throw new ParlorError("CONFLICT", 'This Parlor already has an owner. Run "parlor login" to get a sign-in link.');
  return signInPath(owner);
}
