import * as postgres from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import { Cipher } from "./cipher";

export type Engine = "sqlite" | "postgres";

// PostgreSQL refuses NUL in text, even in a comparison. SQLite gets the same cleaning so that both answer alike.
const plainText = {
  dataType: (): string => "text",
  toDriver: (value: string): string => value.replaceAll("\0", "\uFFFD").toWellFormed(),
};

/** Only damage makes a stored value unreadable. The parser's own message is dropped, because it quotes the value. */
function readStored<Value>(read: () => Value): Value {
  try {
    return read();
  } catch {
    throw Object.assign(new Error("A stored value cannot be read."), { code: "DAMAGED_VALUE" });
  }
}

// JSON escapes NUL and lone surrogates, so any JavaScript string comes back exactly, on either engine.
const jsonText = {
  dataType: (): string => "text",
  toDriver: (value: unknown): string => JSON.stringify(value),
  fromDriver: (value: string): unknown => readStored((): unknown => JSON.parse(value)),
};

/** Marks the columns that are encrypted, for db/rewrite.ts. */
export interface Sealing {
  sealed: "content" | "label" | "bytes";
}

function sealedTypes(cipher: Cipher) {
  return {
    content: {
      ...jsonText,
      toDriver: (value: unknown): string => cipher.sealText(JSON.stringify(value)),
      fromDriver: (value: string): unknown => readStored((): unknown => JSON.parse(cipher.openText(value))),
    },
    label: {
      ...plainText,
      toDriver: (value: string): string => cipher.sealText(plainText.toDriver(value), true),
      fromDriver: (value: string): string => readStored(() => cipher.openText(value)),
    },
    bytes: {
      toDriver: (value: Buffer): Buffer => cipher.seal(value),
      fromDriver: (value: Buffer): Buffer => readStored(() => cipher.open(value)),
    },
  };
}

function sqliteKit({ content, label, bytes }: ReturnType<typeof sealedTypes>) {
  const type = sqlite.customType;
  return {
    table: sqlite.sqliteTable,
    index: sqlite.index,
    uniqueIndex: sqlite.uniqueIndex,
    primaryKey: sqlite.primaryKey,
    text: () => type<{ data: string }>(plainText)(),
    integer: () => sqlite.integer(),
    /** Up to 2^53. As a primary key on SQLite, it is the row's own id. */
    bigInteger: () => sqlite.integer(),
    boolean: () => sqlite.integer({ mode: "boolean" }),
    time: () => sqlite.integer({ mode: "timestamp_ms" }),
    /** Structured data that holds nothing a user or a model wrote. */
    json: <Value>() => type<{ data: unknown; driverData: string }>(jsonText)().$type<Value>(),
    /** Whatever a user or a model wrote. Never compare or sort by such a column: it may be encrypted. */
    content: <Value>() =>
      type<{ data: unknown; driverData: string; config: Sealing }>(content)({ sealed: "content" }).$type<Value>(),
    /** A user's name for something, a hash of their content, or a credential. Can be compared for equality only. */
    label: () => type<{ data: string; driverData: string; config: Sealing }>(label)({ sealed: "label" }),
    /** A piece of a user's file. */
    bytes: () =>
      type<{ data: Buffer; driverData: Buffer; config: Sealing }>({ ...bytes, dataType: () => "blob" })({
        sealed: "bytes",
      }),
    /** Bytes that hold nothing a user or a model wrote. */
    binary: () => type<{ data: Buffer }>({ dataType: () => "blob" })(),
    vector: () =>
      type<{ data: Float32Array; driverData: Buffer }>({
        dataType: () => "blob",
        toDriver: (vector) => Buffer.from(vector.slice().buffer),
        fromDriver: (bytes) => new Float32Array(new Uint8Array(bytes).buffer),
      })(),
  };
}

function postgresKit({ content, label, bytes }: ReturnType<typeof sealedTypes>): Record<keyof ColumnKit, unknown> {
  const type = postgres.customType;
  return {
    table: postgres.pgTable,
    index: postgres.index,
    uniqueIndex: postgres.uniqueIndex,
    primaryKey: postgres.primaryKey,
    text: () => type<{ data: string }>(plainText)(),
    integer: () => postgres.integer(),
    bigInteger: () => postgres.bigint({ mode: "number" }),
    boolean: () => postgres.boolean(),
    time: () => postgres.timestamp({ withTimezone: true, precision: 3 }),
    json: () => type<{ data: unknown; driverData: string }>(jsonText)(),
    content: () => type<{ data: unknown; driverData: string; config: Sealing }>(content)({ sealed: "content" }),
    label: () => type<{ data: string; driverData: string; config: Sealing }>(label)({ sealed: "label" }),
    bytes: () =>
      type<{ data: Buffer; driverData: Buffer; config: Sealing }>({ ...bytes, dataType: () => "bytea" })({
        sealed: "bytes",
      }),
    binary: () => type<{ data: Buffer }>({ dataType: () => "bytea" })(),
    vector: () =>
      type<{ data: Float32Array; driverData: string | number[] }>({
        dataType: () => "real[]",
        toDriver: (vector) => `{${vector.join()}}`,
        fromDriver: (numbers) => Float32Array.from(numbers as number[]),
      })(),
  };
}

/** The table and column builders that the schema is written with, for either engine. */
export type ColumnKit = ReturnType<typeof sqliteKit>;

/** Queries are typed against SQLite's builders; PostgreSQL's have the same shape for all that Parlor uses. */
export function columnKit(engine: Engine, cipher = new Cipher()): ColumnKit {
  return (engine === "sqlite" ? sqliteKit : postgresKit)(sealedTypes(cipher)) as ColumnKit;
}
