import { createHash } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Json } from "./dialect.ts";

/** An opaque token that carries facts for its issuer to check later. Gzip's checksum reveals any change to it. */
export function sign(issuer: string, facts: object): string {
  return gzipSync(JSON.stringify({ issuer, facts })).toString("base64");
}

/** The facts in a token, or undefined if it is damaged or another issuer's. */
export function verify(issuer: string, token: unknown): Json {
  try {
    const signed = JSON.parse(gunzipSync(Buffer.from(String(token), "base64")).toString());
    return signed.issuer === issuer ? signed.facts : undefined;
  } catch {
    return undefined;
  }
}

/** A hash of content. The order of fields and `cache_control` markers make no difference to it. */
export function digest(content: unknown): string {
  const canonical = JSON.stringify(content, (name, value) => {
    if (name === "cache_control") return undefined;
    if (!value || typeof value !== "object" || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([first], [second]) => first.localeCompare(second)));
  });
  return createHash("sha256").update(canonical).digest("base64");
}
