import { and, inArray } from "drizzle-orm";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { builtInNames } from "./built-in";
import { loadTools } from "./registry";

/** What plans and personas have in common: they can be tools, and use tools and personas. */
interface Body {
  name: string;
  toolName?: string;
  tools?: string[];
  steps?: { tools?: string[]; persona?: string }[];
}

interface Node {
  id: string | undefined;
  kind: string;
  body: Body;
}

function usedBy({ body }: Node, all: Node[]): Node[] {
  const users: NonNullable<Body["steps"]> = body.steps ?? [body];
  const tools = users.flatMap(({ tools = [] }) => tools);
  // A step's own tools replace its persona's.
  const personas = users.flatMap(({ tools, persona }) => (persona && !tools ? persona.toLowerCase() : []));
  return all.filter(({ id = "", kind, body: { name, toolName = "" } }) => {
    if (tools.includes(toolName)) return true;
    return kind === "persona" && (personas.includes(id) || personas.includes(name.toLowerCase()));
  });
}

/** Throws if the `toolName` is taken, or if the plan or persona would call itself, directly or through others. */
export async function checkToolNameAndCycles(
  actor: Owner,
  kind: "plan" | "persona",
  body: Body,
  id: string | undefined,
): Promise<void> {
  // No cycle is possible: nothing can call a plan that is not a tool, and a persona without tools calls nothing.
  if (!body.toolName && !body.tools?.length) return;
  const {
    query,
    tables: { documents },
  } = database();
  const rows = await query
    .select({ id: documents.id, kind: documents.kind, body: documents.body })
    .from(documents)
    .where(and(ownedBy(actor, documents), inArray(documents.kind, ["plan", "persona"])));
  const { toolName } = body;
  const isOwn = rows.some((row) => row.id === id && (row.body as Body).toolName === toolName);
  async function isTaken(name: string): Promise<boolean> {
    const source = (await loadTools(actor)).get(name)?.source;
    // A built-in tool that is not among `builtInNames` gives way.
    return builtInNames.includes(name) || (source !== undefined && source !== "built-in");
  }
  if (toolName && !isOwn && (await isTaken(toolName)))
    throw new ParlorError("CONFLICT", `There is a tool named "${toolName}" already. Choose another name for this one.`);

  const start: Node = { id, kind, body };
  const all = [start, ...rows.filter((row) => row.id !== id)];
  const paths = new Map<Node, Node[]>([[start, [start]]]);
  for (const [node, path] of paths) {
    for (const next of usedBy(node, all)) {
      if (next === start) throw cycle([...path, start].map(({ body }) => body.name));
      if (!paths.has(next)) paths.set(next, [...path, next]);
    }
  }
}

export function cycle(names: string[]): ParlorError {
  return new ParlorError(
    "INVALID_PARAMETER",
    `Plans and personas cannot call each other in a circle: ${names.join(" → ")}.`,
    { cause: "cycle" },
  );
}
