import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";
import type { HttpToolBody, McpTransport, Permission } from "./tool-types";

export function toolTables(
  { table, index, uniqueIndex, primaryKey, text, time, content }: ColumnKit,
  owner: OwnerColumns,
) {
  const httpTools = table(
    "http_tools",
    {
      id: text().primaryKey(),
      ...owner(),
      name: text().notNull(),
      /** Encrypted, and bound to the URL's origin. */
      headers: text().notNull(),
      body: content<HttpToolBody>().notNull(),
    },
    (row) => [uniqueIndex("http_tools_by_name").on(row.userId, row.workspaceId, row.name)],
  );

  const toolPermissions = table(
    "tool_permissions",
    { ...owner(), name: text().notNull(), permission: text().$type<Permission>().notNull() },
    (row) => [primaryKey({ columns: [row.userId, row.workspaceId, row.name] })],
  );

  const mcpServers = table("mcp_servers", {
    name: text().primaryKey(),
    transport: text().$type<McpTransport>().notNull(),
    /** The address and the headers, encrypted: either may hold a key. */
    credentials: text().notNull(),
  });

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

  return { httpTools, toolPermissions, mcpServers, reminders };
}
