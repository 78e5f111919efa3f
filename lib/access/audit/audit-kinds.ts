export const auditKinds = [
  "sign-in",
  "key",
  "settings",
  "people",
  "share",
  "export",
  "approval",
  "summary",
  "deletion",
] as const;

export type AuditKind = (typeof auditKinds)[number];
