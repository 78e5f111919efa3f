import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { SettingName } from "./known-settings";
import { isLoopback, type OidcSettings } from "./settings";

const invalid = (name: SettingName, expected: string, value: string): ParlorError =>
  new ParlorError("INVALID_PARAMETER", `${name} must be ${expected}, not "${value}".`);

function isIssuer(value: string): boolean {
  const url = URL.parse(value);
  const isLocalHttp = url?.protocol === "http:" && isLoopback(url.hostname);
  return url?.protocol === "https:" || isLocalHttp;
}

/** Splits at commas, or at semicolons if there are any, because a group's name from LDAP has commas of its own. */
function listOf(value = ""): string[] {
  const entries = value.split(value.includes(";") ? ";" : ",");
  return entries.map((entry) => entry.trim()).filter(Boolean);
}

function parseWorkspaceGroup(entry: string): OidcSettings["workspaceGroups"][number] {
  const at = entry.lastIndexOf("=");
  const workspace = entry.slice(at + 1).trim();
  if (at < 1 || !workspace)
    throw invalid("PARLOR_OIDC_WORKSPACES", "written as group=workspace,group=workspace", entry);
  return { group: entry.slice(0, at).trim(), workspace };
}

export function readOidc(text: (name: SettingName) => string | undefined): OidcSettings | undefined {
  const issuer = text("PARLOR_OIDC_ISSUER");
  const clientId = text("PARLOR_OIDC_CLIENT_ID");
  if (issuer && !isIssuer(issuer))
    throw invalid("PARLOR_OIDC_ISSUER", "an https address, or an http one on this machine", issuer);
  if (Boolean(issuer) !== Boolean(clientId))
    throw new ParlorError("INVALID_PARAMETER", "Set both PARLOR_OIDC_ISSUER and PARLOR_OIDC_CLIENT_ID, or neither.");
  if (!issuer || !clientId) return undefined;
  const trust = text("PARLOR_OIDC_TRUST_EMAIL") ?? "false";
  if (!/^(true|false)$/i.test(trust)) throw invalid("PARLOR_OIDC_TRUST_EMAIL", '"true" or "false"', trust);
  const furtherScopes = text("PARLOR_OIDC_SCOPES")?.match(/[^\s,]+/g) ?? [];
  return {
    issuer,
    clientId,
    clientSecret: text("PARLOR_OIDC_CLIENT_SECRET"),
    name: text("PARLOR_OIDC_NAME") ?? new URL(issuer).hostname,
    scopes: [...new Set(["openid", "email", ...furtherScopes])],
    trustsEmail: trust.toLowerCase() === "true",
    groupsClaim: text("PARLOR_OIDC_GROUPS_CLAIM") ?? "groups",
    adminGroups: listOf(text("PARLOR_OIDC_ADMIN_GROUPS")),
    workspaceGroups: listOf(text("PARLOR_OIDC_WORKSPACES")).map(parseWorkspaceGroup),
  };
}
