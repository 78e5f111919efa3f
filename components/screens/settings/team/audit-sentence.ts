import type { Messages } from "next-intl";
import type { AuditEvent } from "@/lib/access/audit/audit";

type Words = Messages["audit"];

/** An event as the keys of its sentence. */
export interface AuditSentence {
  key: keyof Words["did"];
  /** What it was done to, where the sentence leaves that open. */
  thing: keyof Words["things"];
  /** The new role, if one was given. */
  role?: string;
}

type Key = AuditSentence["key"];

/** The detail of an event that a route recorded, such as "PATCH users/:id (role=admin)". */
const ROUTE = /^(GET|POST|PUT|PATCH|DELETE) (\S+)(?: \((.*)\))?$/;

const byAction: Record<string, Key> = {
  "sign-in.succeeded": "signedIn",
  "sign-in.failed": "signInFailed",
  "sign-in.password-set": "setPassword",
  "sign-in.ended-everywhere": "signedOut",
  "sign-in.ended": "endedSignIn",
  "sign-in.second-factor-on": "turnedOnSecondFactor",
  "sign-in.second-factor-off": "turnedOffSecondFactor",
  "sign-in.recovery-codes-made": "madeRecoveryCodes",
  "people.second-factor-reset": "resetSecondFactor",
  "people.changed-by-groups": "changedByGroups",
  "sign-in.connected": "connected",
  "sign-in.disconnected": "disconnected",
  "sign-in.code-made": "madePhoneCode",
  "key.created": "madeKey",
  "key.changed": "changedKey",
  "key.revoked": "revokedKey",
  "people.invited": "invited",
  "people.joined": "joined",
  "people.reset-link": "madeResetLink",
  "share.created": "sharedChat",
  "share.revoked": "revokedLink",
  "export.folder": "exportedFolder",
  "export.backup": "backedUp",
  "approval.granted": "approved",
  "approval.refused": "refused",
  "summary.written": "summarized",
  "summary.edited": "editedSummary",
  "deletion.to-trash": "trashed",
  "deletion.conversation": "deletedChat",
  "deletion.extraction": "deletedExtraction",
  "deletion.retention": "deletedIdleChat",
};

/** By the method, the route and, where it matters, one of the body's fields. The first that fits is taken. */
const byRoute: [route: string, key: Key, field?: string][] = [
  ["POST users", "addedUser"],
  ["PATCH users/:id", "disabledUser", "disabled=true"],
  ["PATCH users/:id", "enabledUser", "disabled=false"],
  ["PATCH users/:id", "changedUser"],
  ["DELETE users/:id", "deletedUser"],
  ["DELETE invitations/:id", "revokedInvitation"],
  ["PUT workspaces/:id/members/:userId", "addedMember"],
  ["DELETE workspaces/:id/members/:userId", "removedMember"],
  ["PUT sign-up", "openedSignUp", "open=true"],
  ["PUT sign-up", "closedSignUp"],
  ["DELETE trash", "emptiedTrash"],
  ["POST account/delete", "deletedAccount"],
  ["DELETE collections/:id/files/:fileId", "removedDocument"],
  ["DELETE folders/:id/files/:fileId", "removedProjectFile"],
  ["POST providers/:id/pull", "pulledModel"],
  ["POST webhooks/:id/rotate", "rotatedSecret"],
];

const things = [
  "account",
  "audit",
  "collections",
  "conversations",
  "defaults",
  "export",
  "extractions",
  "facts",
  "files",
  "folders",
  "http-tools",
  "local-models",
  "mcp-servers",
  "models",
  "online-tools",
  "personas",
  "plans",
  "preferences",
  "prices",
  "providers",
  "reminders",
  "retention",
  "schedules",
  "schemas",
  "tasks",
  "templates",
  "tools",
  "usage",
  "web-search",
  "webhooks",
  "workspaces",
] as const;

function generalKey(action: string, method: string, fields: string[]): Key {
  if (action === "share.workspace") return fields.includes("shared=true") ? "shared" : "unshared";
  if (action.startsWith("deletion.")) return "deleted";
  if (action.startsWith("export.")) return "downloaded";
  if (method === "POST") return "added";
  if (fields.includes("enabled=true")) return "switchedOn";
  return fields.includes("enabled=false") ? "switchedOff" : "changed";
}

export function sentenceOf({ action, detail }: Pick<AuditEvent, "action" | "detail">): AuditSentence {
  const [, method = "", path = "", listed = ""] = ROUTE.exec(detail ?? "") ?? [];
  const fields = listed.split(", ");
  const route = detail === "parlor user add" ? "POST users" : `${method} ${path}`;
  const ofRoute = byRoute.find(([own, , field]) => own === route && (!field || fields.includes(field)));
  const area = /^export\/./.test(path) ? "library" : things.find((thing) => thing === path.split("/")[0]);
  return {
    key: ofRoute?.[1] ?? byAction[action] ?? generalKey(action, method, fields),
    thing: area ?? "other",
    role: fields.find((field) => field.startsWith("role="))?.slice("role=".length),
  };
}
