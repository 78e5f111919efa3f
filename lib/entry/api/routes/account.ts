import { z } from "@hono/zod-openapi";
import { listSessions, sessionSchema } from "@/lib/access/accounts/list-sessions";
import { endSessions } from "@/lib/access/accounts/sessions";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { writeZip } from "@/lib/features/exports/write-zip";
import { changeRule, previewRule, previewSchema, readRule, retentionDays, ruleSchema } from "@/lib/features/retention";
import {
  accountSchema,
  deleteAccount,
  newPasswordInput,
  readAccount,
  setOwnRetention,
  setPassword,
} from "@/lib/features/team/account";
import { exportAccount } from "@/lib/features/team/export-account";
import { privacySchema, readPrivacy } from "@/lib/features/team/privacy";
import { database } from "@/lib/platform/storage/database";
import { download, streamOf } from "../download";
import { answers, createRouter, downloads, flag, idParameter, jsonBody, noContent, pageSchema } from "../router";
import { signIn } from "./sign-in";

const account = answers("The account.", accountSchema);
const rule = answers("The installation's rule.", ruleSchema);
const previewQuery = z.object({
  days: z.coerce.number().pipe(retentionDays),
  includePinned: flag,
  everyone: flag.describe("Admins only."),
});

const route = routesUnder("Account");

export const accountRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/account",
      operationId: "getAccount",
      summary: "Read the caller's account and budgets",
      scope: "full",
      responses: account,
    }),
    async ({ var: { actor }, json }) => json(await readAccount(actor), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/account",
      operationId: "changeAccount",
      summary: "Have the caller's idle conversations deleted, but for pinned ones",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(z.strictObject({ retentionDays: retentionDays.nullable() })) },
      responses: account,
    }),
    async ({ var: { actor }, req, json }) => json(await setOwnRetention(actor, req.valid("json").retentionDays), 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/account/password",
      operationId: "setPassword",
      summary: "Set the caller's password, and end their other sign-ins",
      scope: "full",
      audit: "sign-in.password-set",
      request: { body: jsonBody(newPasswordInput) },
      responses: noContent("It is set."),
    }),
    async (context) => {
      const user = await setPassword(context.var.actor, context.req.valid("json"));
      if (!context.var.actor.via?.keyId) await signIn(context, user, "a new password");
      return context.body(null, 204);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/account/sessions",
      operationId: "listSessions",
      summary: "List the caller's sign-ins",
      scope: "full",
      responses: answers("The current one first, then the most recently used.", pageSchema(sessionSchema)),
    }),
    async ({ var: { actor }, req, json }) =>
      json({ items: await listSessions(actor, req.raw.headers), nextCursor: null }, 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/account/sessions/{id}",
      operationId: "endSession",
      summary: "End one sign-in",
      scope: "full",
      audit: "sign-in.ended",
      request: { params: idParameter },
      responses: noContent("It has ended."),
    }),
    async ({ var: { actor }, req, body }) => {
      await database().transaction((transaction) => endSessions(transaction, actor.userId, req.valid("param").id));
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/account/sessions",
      operationId: "signOutEverywhere",
      summary: "Sign out everywhere",
      scope: "full",
      audit: "sign-in.ended-everywhere",
      responses: noContent("They have ended. Keys stay."),
    }),
    async ({ var: { actor }, body }) => {
      await database().transaction((transaction) => endSessions(transaction, actor.userId));
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/account/export",
      operationId: "exportAccount",
      summary: "Download all that is the caller's",
      scope: "full",
      audit: "export.downloaded",
      responses: downloads("A zip."),
    }),
    ({ var: { actor, requestId } }) =>
      download({
        name: "parlor-account.zip",
        mediaType: "application/zip",
        body: streamOf(writeZip(exportAccount(actor)), requestId),
      }),
  )
  .openapi(
    route({
      method: "post",
      path: "/account/delete",
      operationId: "deleteAccount",
      summary: "Delete the caller's account with all that is theirs",
      scope: "full",
      audit: "deletion.made",
      request: {
        body: jsonBody(
          z.strictObject({
            password: z.string().max(200).optional().describe("Needed if they have one."),
            confirm: z.literal(true),
          }),
        ),
      },
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteAccount(actor, req.valid("json").password);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/privacy",
      operationId: "getPrivacy",
      summary: "Read what is kept, and who is sent it",
      scope: "full",
      responses: answers("As it is set up now.", privacySchema),
    }),
    async ({ var: { actor }, json }) => json(await readPrivacy(actor), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/retention",
      operationId: "getRetention",
      summary: "Read the installation's rule for idle conversations",
      scope: "full",
      responses: rule,
    }),
    async ({ json }) => json(await readRule(), 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/retention",
      operationId: "changeRetention",
      summary: "Set that rule, which takes effect at once",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(ruleSchema) },
      responses: rule,
    }),
    async ({ var: { actor }, req, json }) => json(await changeRule(actor, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/retention/preview",
      operationId: "previewRetention",
      summary: "See what a rule would delete",
      scope: "full",
      request: { query: previewQuery },
      responses: answers("What would go now.", previewSchema),
    }),
    async ({ var: { actor }, req, json }) => {
      const { days, includePinned = false, everyone = false } = req.valid("query");
      return json(await previewRule(actor, { days, includePinned }, everyone), 200);
    },
  );
