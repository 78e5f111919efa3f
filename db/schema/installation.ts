import type { ColumnKit } from "../column-kit";

export function installationTables({ table, text, integer, time, content, label }: ColumnKit) {
  const installation = table("installation", { name: text().primaryKey(), value: content<string>().notNull() });

  const providers = table("providers", {
    id: text().primaryKey(),
    preset: text().notNull(),
    baseUrl: text().notNull(),
    /** The key and extra headers, encrypted and bound to `baseUrl`. */
    credentials: label().notNull(),
    defaultModel: text(),
    contextSize: integer(),
    createdAt: time().notNull(),
  });

  return { installation, providers };
}
