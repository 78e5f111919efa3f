import type { HttpToolBody, McpOffers, McpTransport, Permission } from "@/lib/base/domain/tool";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function toolTables(
  { table, index, uniqueIndex, primaryKey, text, time, content, boolean, label }: ColumnKit,
  owner: OwnerColumns,
) {
  const httpTools = table(
    "http_tools",
    {
      id: text().primaryKey(),
      ...owner(),
      name: label().notNull(),
      shared: boolean().notNull().default(false),
      /** Encrypted, and bound to the URL's origin. */
      headers: label().notNull(),
      body: content<HttpToolBody>().notNull(),
    },
    (row) => [uniqueIndex("http_tools_by_name").on(row.userId, row.workspaceId, row.name)],
  );

  const toolPermissions = table(
    "tool_permissions",
    { ...owner(), name: label().notNull(), permission: text().$type<Permission>().notNull() },
    (row) => [primaryKey({ columns: [row.userId, row.workspaceId, row.name] })],
  );

  const mcpServers = table("mcp_servers", {
    name: text().primaryKey(),
    transport: text().$type<McpTransport>().notNull(),
    /** The address and the headers, encrypted: either may hold a key. */
    credentials: label().notNull(),
  });

  const mcpSignIns = table(
    "mcp_sign_ins",
    {
      id: text().primaryKey(),
      ...owner(),
      server: text().notNull(),
      /** A hash of the server's address. The row is void for any other. */
      address: label().notNull(),
      /** The tokens, encrypted, and bound to the user and the server. Null until the user has signed in. */
      credentials: label(),
      connectedAt: time(),
      expired: boolean().notNull().default(false),
      /** The lease of whoever renews the tokens. A refresh token may work only once. */
      renewingUntil: time(),
      /** A hash of the `state` of a sign-in that is under way, and the rest of it, encrypted. */
      state: text(),
      attempt: label(),
      /** Why the last sign-in, or the last reading of `offers`, failed. */
      problem: content<string>(),
      offers: content<McpOffers>(),
      listedAt: time(),
    },
    (row) => [uniqueIndex("mcp_sign_ins_by_server").on(row.userId, row.workspaceId, row.server)],
  );

  const reminders = table(
    "reminders",
    {
      id: text().primaryKey(),
      ...owner(),
      dueAt: time().notNull(),
      firedAt: time(),
      text: content<string>().notNull(),
    },
    (row) => [index("reminders_by_user").on(row.userId)],
  );

  return { httpTools, toolPermissions, mcpServers, mcpSignIns, reminders };
}
