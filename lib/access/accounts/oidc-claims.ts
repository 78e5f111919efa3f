import type { OidcSettings } from "@/lib/base/config/settings";

export type Claims = Record<string, unknown>;

/** Some providers send a boolean as text, and Entra sometimes as "1". */
const isTrue = (claim: unknown): boolean => typeof claim !== "object" && /^(true|1)$/i.test(String(claim));

/** The address in these claims, if the provider vouches for it or the operator trusts the provider. */
export function verifiedEmail(claims: Claims, trustsEmail: boolean): string | undefined {
  if (typeof claims.email !== "string") return undefined;
  // Entra never sends email_verified. Its optional xms_edov says that the tenant has proved that it owns the domain.
  const isVerified = trustsEmail || isTrue(claims.email_verified ?? claims.xms_edov);
  // toLowerCase would turn the Kelvin sign into "k", and so one person's address into another's.
  const email = claims.email.trim().replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return isVerified && email ? email : undefined;
}

export const usesGroups = ({ adminGroups, workspaceGroups }: OidcSettings): boolean =>
  adminGroups.length + workspaceGroups.length > 0;

/** Undefined if the claim is absent. A name with dots of its own, such as a URL, is tried before the path. */
export function groupsIn(claims: Claims, claim: string): string[] | undefined {
  const value = claims[claim] ?? claim.split(".").reduce<unknown>((parent, key) => (parent as Claims)?.[key], claims);
  if (value === undefined || value === null) return undefined;
  // Zitadel gives roles as the keys of an object.
  const isKeyed = typeof value === "object" && !Array.isArray(value);
  return isKeyed ? Object.keys(value) : [value].flat().map(String);
}

/** For a user in over 200 groups, Entra leaves the claim out and says where it can be fetched. */
export const isWithheld = (claims: Claims, claim: string): boolean =>
  (claims._claim_names as Claims | undefined)?.[claim] !== undefined;
