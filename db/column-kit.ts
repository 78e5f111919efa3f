import * as postgres from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";

export type Engine = "sqlite" | "postgres";

// PostgreSQL refuses NUL in text, even in a comparison. SQLite gets the same cleaning so that both answer alike.
const plainText = {
  dataType: (): string => "text",
  toDriver: (value: string): string => value.replaceAll("\0", "\uFFFD").toWellFormed(),
};

// JSON escapes NUL and lone surrogates, so any JavaScript string comes back exactly, on either engine.
const jsonText = {
  dataType: (): string => "text",
  toDriver: (value: unknown): string => JSON.stringify(value),
  fromDriver: (value: string): unknown => JSON.parse(value),
};

const sqliteJson = <Value>() => sqlite.customType<{ data: unknown; driverData: string }>(jsonText)().$type<Value>();

const sqliteKit = {
  table: sqlite.sqliteTable,
  index: sqlite.index,
  uniqueIndex: sqlite.uniqueIndex,
  primaryKey: sqlite.primaryKey,
  text: () => sqlite.customType<{ data: string }>(plainText)(),
  integer: () => sqlite.integer(),
  /** Up to 2^53. As a primary key on SQLite, it is the row's own id. */
  bigInteger: () => sqlite.integer(),
  boolean: () => sqlite.integer({ mode: "boolean" }),
  time: () => sqlite.integer({ mode: "timestamp_ms" }),
  /** Structured data that holds nothing a user or a model wrote. */
  json: sqliteJson,
  /** Whatever a user or a model wrote. Never compare or sort by it: how it is stored is this kit's business alone. */
  content: sqliteJson,
  /** A piece of a user's file. */
  bytes: () => sqlite.customType<{ data: Buffer }>({ dataType: () => "blob" })(),
  vector: () =>
    sqlite.customType<{ data: Float32Array; driverData: Buffer }>({
      dataType: () => "blob",
      toDriver: (vector) => Buffer.from(vector.slice().buffer),
      fromDriver: (bytes) => new Float32Array(new Uint8Array(bytes).buffer),
    })(),
};

const postgresJson = () => postgres.customType<{ data: unknown; driverData: string }>(jsonText)();

const postgresKit = {
  table: postgres.pgTable,
  index: postgres.index,
  uniqueIndex: postgres.uniqueIndex,
  primaryKey: postgres.primaryKey,
  text: () => postgres.customType<{ data: string }>(plainText)(),
  integer: () => postgres.integer(),
  bigInteger: () => postgres.bigint({ mode: "number" }),
  boolean: () => postgres.boolean(),
  time: () => postgres.timestamp({ withTimezone: true, precision: 3 }),
  json: postgresJson,
  content: postgresJson,
  bytes: () => postgres.customType<{ data: Buffer }>({ dataType: () => "bytea" })(),
  vector: () =>
    postgres.customType<{ data: Float32Array; driverData: string | number[] }>({
      dataType: () => "real[]",
      toDriver: (vector) => `{${vector.join()}}`,
      fromDriver: (numbers) => Float32Array.from(numbers as number[]),
    })(),
} satisfies Record<keyof ColumnKit, unknown>;

export type ColumnKit = typeof sqliteKit;

/** Queries are typed against SQLite's builders; PostgreSQL's have the same shape for all that Parlor uses. */
export function columnKit(engine: Engine): ColumnKit {
  return engine === "sqlite" ? sqliteKit : (postgresKit as unknown as ColumnKit);
}
