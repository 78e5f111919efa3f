import { z } from "@hono/zod-openapi";
import { endSessions } from "@/lib/access/accounts/sessions";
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
import { answers, createRouter, failures, flag, jsonBody, noContent, operation } from "../router";
import { signIn } from "./sign-in";

const account = answers("The account.", accountSchema);
const rule = answers("The installation's rule.", ruleSchema);
const previewQuery = z.object({
  days: z.coerce.number().pipe(retentionDays),
  includePinned: flag,
  everyone: flag.describe("Admins only."),
});

export const accountRoutes = createRouter()
  .openapi(
    { ...operation("get", "/account", "getAccount", "Read the caller's account and budgets"), responses: account },
    async ({ var: { actor }, json }) => json(await readAccount(actor), 200),
  )
  .openapi(
    {
      ...operation(
        "patch",
        "/account",
        "changeAccount",
        "Have the caller's idle conversations deleted, but for pinned ones",
      ),
      request: { body: jsonBody(z.strictObject({ retentionDays: retentionDays.nullable() })) },
      responses: account,
    },
    async ({ var: { actor }, req, json }) => json(await setOwnRetention(actor, req.valid("json").retentionDays), 200),
  )
  .openapi(
    {
      ...operation(
        "put",
        "/account/password",
        "setPassword",
        "Set the caller's password, and end their other sign-ins",
      ),
      request: { body: jsonBody(newPasswordInput) },
      responses: noContent("It is set."),
    },
    async (context) => {
      const user = await setPassword(context.var.actor, context.req.valid("json"));
      if (!context.var.actor.via?.keyId) await signIn(context, user, "a new password");
      return context.body(null, 204);
    },
  )
  .openapi(
    {
      ...operation("delete", "/account/sessions", "signOutEverywhere", "Sign out everywhere"),
      responses: noContent("They have ended. Keys stay."),
    },
    async ({ var: { actor }, body }) => {
      await database().transaction((transaction) => endSessions(transaction, actor.userId));
      return body(null, 204);
    },
  )
  .openapi(
    {
      ...operation("get", "/account/export", "exportAccount", "Download all that is the caller's"),
      responses: { 200: { description: "A zip." }, ...failures },
    },
    ({ var: { actor, requestId } }) =>
      download({
        name: "parlor-account.zip",
        mediaType: "application/zip",
        body: streamOf(writeZip(exportAccount(actor)), requestId),
      }),
  )
  .openapi(
    {
      ...operation("post", "/account/delete", "deleteAccount", "Delete the caller's account with all that is theirs"),
      request: {
        body: jsonBody(
          z.strictObject({
            password: z.string().max(200).optional().describe("Needed if they have one."),
            confirm: z.literal(true),
          }),
        ),
      },
      responses: noContent("It is deleted."),
    },
    async ({ var: { actor }, req, body }) => {
      await deleteAccount(actor, req.valid("json").password);
      return body(null, 204);
    },
  )
  .openapi(
    {
      ...operation("get", "/privacy", "getPrivacy", "Read what is kept, and who is sent it"),
      responses: answers("As it is set up now.", privacySchema),
    },
    async ({ var: { actor }, json }) => json(await readPrivacy(actor), 200),
  )
  .openapi(
    {
      ...operation("get", "/retention", "getRetention", "Read the installation's rule for idle conversations"),
      responses: rule,
    },
    async ({ json }) => json(await readRule(), 200),
  )
  .openapi(
    {
      ...operation("put", "/retention", "changeRetention", "Set that rule, which takes effect at once"),
      request: { body: jsonBody(ruleSchema) },
      responses: rule,
    },
    async ({ var: { actor }, req, json }) => json(await changeRule(actor, req.valid("json")), 200),
  )
  .openapi(
    {
      ...operation("get", "/retention/preview", "previewRetention", "See what a rule would delete"),
      request: { query: previewQuery },
      responses: answers("What would go now.", previewSchema),
    },
    async ({ var: { actor }, req, json }) => {
      const { days, includePinned = false, everyone = false } = req.valid("query");
      return json(await previewRule(actor, { days, includePinned }, everyone), 200);
    },
  );
