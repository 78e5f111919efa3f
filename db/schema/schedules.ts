import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function scheduleTables({ table, index, text, integer, time, content }: ColumnKit, owner: OwnerColumns) {
  const schedules = table(
    "schedules",
    {
      id: text().primaryKey(),
      ...owner(),
      cron: text().notNull(),
      timeZone: text().notNull(),
      /** Null while it is paused. */
      nextRunAt: time(),
      /** The schedule's unfinished task, if any. */
      taskId: text(),
      failures: integer().notNull(),
      createdAt: time().notNull(),
      name: content<string>().notNull(),
      task: content<{ type: string; input: unknown }>().notNull(),
    },
    (row) => [index("schedules_by_turn").on(row.nextRunAt), index("schedules_by_user").on(row.userId)],
  );
  return { schedules };
}
