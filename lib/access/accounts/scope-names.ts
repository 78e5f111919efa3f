export const scopeNames = [
  "generate",
  "history:read",
  "history:write",
  "library:read",
  "library:write",
  "files:read",
  "files:write",
  "webhooks",
  "metrics",
] as const;

export type Scope = (typeof scopeNames)[number];
