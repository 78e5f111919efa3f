import type { Budget, Policy, RateLimit } from "@/lib/base/domain/allowances";
import type { ColumnKit } from "../column-kit";

/** Field names follow better-auth and its api-key, two-factor and organization plugins, which read these tables. */
export function accountTables({ table, index, uniqueIndex, text, integer, boolean, time, json, label }: ColumnKit) {
  const timestamps = () => ({ createdAt: time().notNull(), updatedAt: time().notNull() });

  const users = table("users", {
    id: text().primaryKey(),
    name: text().notNull(),
    email: text().notNull().unique(),
    // Always true, because better-auth deletes an unverified user's password at sign-in. See `addressUnverified`.
    emailVerified: boolean().notNull(),
    image: text(),
    role: text().$type<"owner" | "admin" | "member">().notNull(),
    ...timestamps(),
    disabled: boolean().notNull().default(false),
    budget: json<Budget>(),
    retentionDays: integer(),
    addressUnverified: boolean().notNull().default(false),
    twoFactorEnabled: boolean().notNull().default(false),
  });
  const userId = () =>
    text()
      .notNull()
      .references(() => users.id, { onDelete: "cascade" });

  const workspaces = table("workspaces", {
    id: text().primaryKey(),
    name: text().notNull(),
    slug: text().notNull().unique(),
    createdAt: time().notNull(),
    policy: json<Policy>(),
    budget: json<Budget>(),
  });
  const workspaceId = () =>
    text()
      .notNull()
      .references(() => workspaces.id, { onDelete: "cascade" });

  const members = table(
    "members",
    {
      id: text().primaryKey(),
      workspaceId: workspaceId(),
      userId: userId(),
      role: text().notNull(),
      createdAt: time().notNull(),
    },
    (row) => [uniqueIndex("members_by_user").on(row.userId, row.workspaceId)],
  );

  const sessions = table(
    "sessions",
    {
      id: text().primaryKey(),
      userId: userId(),
      token: label().notNull().unique(),
      expiresAt: time().notNull(),
      ipAddress: text(),
      userAgent: text(),
      ...timestamps(),
    },
    (row) => [index("sessions_by_user").on(row.userId)],
  );

  const accounts = table(
    "accounts",
    {
      id: text().primaryKey(),
      userId: userId(),
      accountId: text().notNull(),
      providerId: text().notNull(),
      accessToken: text(),
      refreshToken: text(),
      idToken: text(),
      accessTokenExpiresAt: time(),
      refreshTokenExpiresAt: time(),
      scope: text(),
      password: text(),
      ...timestamps(),
    },
    (row) => [index("accounts_by_user").on(row.userId)],
  );

  // better-auth encrypts the secret and the codes, with a key that is derived from the installation's secret. A backup
  // holds that secret, so they are sealed with the encryption key too.
  const twoFactors = table("two_factors", {
    id: text().primaryKey(),
    userId: userId().unique(),
    secret: label().notNull(),
    backupCodes: label().notNull(),
    verified: boolean().notNull(),
    failedVerificationCount: integer(),
    lockedUntil: time(),
  });

  const verifications = table(
    "verifications",
    {
      id: text().primaryKey(),
      identifier: text().notNull(),
      value: text().notNull(),
      expiresAt: time().notNull(),
      ...timestamps(),
    },
    (row) => [index("verifications_by_identifier").on(row.identifier)],
  );

  const apiKeys = table(
    "api_keys",
    {
      id: text().primaryKey(),
      referenceId: userId(),
      configId: text().notNull(),
      name: label(),
      start: text(),
      prefix: text(),
      key: text().notNull().unique(),
      enabled: boolean(),
      refillInterval: integer(),
      refillAmount: integer(),
      lastRefillAt: time(),
      rateLimitEnabled: boolean(),
      rateLimitTimeWindow: integer(),
      rateLimitMax: integer(),
      requestCount: integer(),
      remaining: integer(),
      lastRequest: time(),
      expiresAt: time(),
      permissions: text(),
      metadata: text(),
      ...timestamps(),
      /**
       * The remaining columns are Parlor's own. Null `scopes` means full access, and a null `workspaceId` means the
       * first workspace.
       */
      scopes: json<string[]>(),
      callLimit: json<RateLimit>(),
      endUserLimit: json<RateLimit>(),
      workspaceId: text(),
    },
    (row) => [index("api_keys_by_user").on(row.referenceId)],
  );

  return {
    tables: { users, workspaces, members, sessions, accounts, twoFactors, verifications, apiKeys },
    ownerColumns: () => ({ userId: userId(), workspaceId: workspaceId() }),
  };
}

export type OwnerColumns = ReturnType<typeof accountTables>["ownerColumns"];
