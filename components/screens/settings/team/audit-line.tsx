import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { useTime } from "@/components/kit/browser/use-time";
import { useToolName } from "@/components/widgets/tools/tool-names";
import type { AuditEvent } from "@/lib/access/audit/audit";
import { sentenceOf } from "./audit-sentence";

/** The end of the address that stands in for that of an owner who has given none. */
const NO_ADDRESS = "@parlor.invalid";
const ALL = { limit: 1000 };
/** The things whose name the log holds. It has none of what users keep for themselves. */
const NAMED_THINGS = ["providers", "mcp-servers", "local-models", "online-tools"];

/** The names of the people, workspaces and keys that still exist, by their ids. */
export type AuditNames = Record<"people" | "workspaces" | "keys", Map<string, string>>;

export function useAuditNames(): AuditNames {
  const translate = useTranslations("audit");
  const people = useApi("GET /v1/users", { query: ALL }).value?.items ?? [];
  const workspaces = useApi("GET /v1/workspaces", { query: ALL }).value?.items ?? [];
  const keys = useApi("GET /v1/keys", { query: { ...ALL, everyone: true } }).value?.items ?? [];
  return {
    people: new Map(people.map(({ id, email }) => [id, email.endsWith(NO_ADDRESS) ? translate("owner") : email])),
    workspaces: new Map(workspaces.map(({ id, name }) => [id, name])),
    keys: new Map(keys.map(({ id, name, start }) => [id, name || `${start}…`])),
  };
}

export function AuditLine({ event, names }: { event: AuditEvent; names: AuditNames }): ReactNode {
  const translate = useTranslations("audit");
  const translateRole = useTranslations("team.roles");
  const serverText = useServerText();
  const toolName = useToolName();
  const time = useTime("medium");
  const { action, userId, email, keyId, target, detail, createdAt } = event;
  const { key, thing, role } = sentenceOf(event);
  const ids = target?.split(" ") ?? [];
  const among = (known: Map<string, string>): string | undefined => ids.map((id) => known.get(id)).find(Boolean);

  function actor(): string {
    if (userId) return names.people.get(userId) ?? email ?? translate("goneUser");
    return translate(action === "deletion.retention" ? "parlor" : "operator");
  }

  function thingsName(): string | undefined {
    if (thing === "workspaces") return among(names.workspaces);
    if (!target || !NAMED_THINGS.includes(thing)) return undefined;
    return thing === "online-tools" ? toolName(target) : target;
  }

  const name = thingsName();
  const sentence = translate.rich(`did.${key as "addedMember"}`, {
    who: actor(),
    person: among(names.people) ?? translate(action === "sign-in.failed" ? "unknownUser" : "goneUser"),
    workspace: among(names.workspaces) ?? translate("goneWorkspace"),
    key: among(names.keys) ?? translate("goneKey"),
    thing: name ? translate(`named.${thing as "providers"}`, { name }) : translate(`things.${thing}`),
    b: (text) => <strong>{text}</strong>,
  });
  const facts = [
    time(createdAt),
    role && translateRole.has(role as "admin") && translate("role", { role: translateRole(role as "admin") }),
    keyId && translate("withKey", { key: names.keys.get(keyId) ?? translate("goneKey") }),
    action.startsWith("sign-in.") && !keyId && detail && !detail.includes("account/") && serverText(detail),
  ];
  return (
    <p title={detail ?? undefined}>
      {sentence}
      <span className="hint">{facts.filter(Boolean).join(" · ")}</span>
    </p>
  );
}
