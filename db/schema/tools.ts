import type { HttpToolBody, McpTransport, Permission } from "@/lib/base/domain/tool";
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
