import type { Scope } from "@/lib/access/accounts/scope-names";

interface Area {
  /** Its heading in the reference. */
  tag: string;
  paths: RegExp;
  /** What a key needs to read there, and to do anything else. Null is any key. */
  scopes: [read: Scope | "full" | null, write: Scope | "full"];
}

const under = (names: string): RegExp => new RegExp(`^/api/v1/(${names})(/|$)`);
const LIBRARY = "templates|personas|schemas|plans";

/** The first that matches counts. */
export const areas: Area[] = [
  { tag: "Generating", paths: under("generate|runs|ws"), scopes: ["generate", "generate"] },
  { tag: "Tasks", paths: under("tasks|plans/draft"), scopes: ["generate", "generate"] },
  // A schedule acts with all its owner's rights, and outlasts the key that made it.
  { tag: "Schedules", paths: under("schedules"), scopes: ["full", "full"] },
  { tag: "Webhooks", paths: under("webhooks"), scopes: ["webhooks", "webhooks"] },
  { tag: "OpenAI", paths: /^\/v1\//, scopes: ["generate", "generate"] },
  { tag: "Extraction", paths: under("extract|schemas/infer"), scopes: ["generate", "generate"] },
  // Past extractions hold the texts of files and chats.
  { tag: "Extraction", paths: under("extractions"), scopes: ["history:read", "history:write"] },
  { tag: "Library", paths: under(`${LIBRARY}|(im|ex)port/(${LIBRARY})`), scopes: ["library:read", "library:write"] },
  { tag: "Library", paths: under("render"), scopes: ["library:read", "library:read"] },
  {
    tag: "History",
    paths: under("conversations|search|folders|shares|trash|import|export|facts|reminders"),
    scopes: ["history:read", "history:write"],
  },
  { tag: "Files", paths: under("files|collections"), scopes: ["files:read", "files:write"] },
  { tag: "Tools", paths: under("tools"), scopes: [null, "full"] },
  { tag: "Tools", paths: under("http-tools|online-tools|mcp-servers"), scopes: ["full", "full"] },
  { tag: "Account", paths: under("account|privacy|retention|usage|prices"), scopes: ["full", "full"] },
  { tag: "Team", paths: under("users|invitations|sign-up|workspaces|audit"), scopes: ["full", "full"] },
  { tag: "Installation", paths: under("metrics"), scopes: ["metrics", "full"] },
  { tag: "Keys", paths: under("keys"), scopes: ["full", "full"] },
  { tag: "Installation", paths: under("models|advisors"), scopes: [null, "full"] },
];

const REST: Omit<Area, "paths"> = { tag: "Installation", scopes: ["full", "full"] };

/** The POSTs that ask a model, and are counted. */
const LIMITED =
  /^\/(v1\/chat\/completions|api\/v1\/(generate(\/stream)?|tasks(\/[^/]+\/retry)?|plans\/draft|schedules\/[^/]+\/run|extract|extractions(\/[^/]+\/retry)?|conversations\/[^/]+\/(compare|messages\/[^/]+\/(edit|retry|continue))))$/;

export interface Policy {
  tag: string;
  scopes: (Scope | "full")[];
  limited: boolean;
}

/** What holds for a route, by a request's path or by its template. A route that is in no area needs full access. */
export function policyOf(method: string, path: string): Policy {
  const { tag, scopes } = areas.find(({ paths }) => paths.test(path)) ?? REST;
  const limited = method === "POST" && LIMITED.test(path);
  const needed = [scopes[method === "GET" || method === "HEAD" ? 0 : 1], limited ? ("generate" as const) : null];
  return { tag, scopes: [...new Set(needed)].filter((scope) => scope !== null), limited };
}
