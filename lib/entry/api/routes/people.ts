import { z } from "@hono/zod-openapi";
import {
  invitationInput,
  invitationSchema,
  invite,
  isSignUpOpen,
  issueResetLink,
  listInvitations,
  revokeInvitation,
} from "@/lib/access/accounts/invitations";
import { emailInput } from "@/lib/access/accounts/users";
import { routesUnder } from "@/lib/entry/api/declare-route";
import {
  addPerson,
  changePerson,
  deleteUser,
  listPeople,
  personChanges,
  personSchema,
  requireManaged,
} from "@/lib/features/team/people";
import { requireAdmin } from "@/lib/platform/actor";
import { changeValue } from "@/lib/platform/storage/installation-values";
import { pageOfList } from "@/lib/platform/storage/page";
import {
  answers,
  createRouter,
  failures,
  idParameter,
  json,
  jsonBody,
  noContent,
  pageQueryOf,
  pageSchema,
} from "../router";

const one = { params: idParameter };
const all = { query: pageQueryOf(1000) };
const signUp = z.strictObject({
  open: z.boolean().describe("Whether anybody who reaches Parlor can make an account."),
});
const url = z.string().describe("Shown only now. It works once.");

const route = routesUnder("Team");

export const peopleRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/users",
      operationId: "listUsers",
      summary: "List the users",
      scope: "full",
      request: all,
      responses: answers("A page.", pageSchema(personSchema)),
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listPeople(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/users",
      operationId: "addUser",
      summary: "Add a member, who signs in by OpenID Connect or a reset link",
      scope: "full",
      audit: "people.changed",
      request: { body: jsonBody(z.strictObject({ email: emailInput })) },
      responses: { 201: json("The user.", personSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await addPerson(actor, req.valid("json").email), 201),
  )
  .openapi(
    route({
      method: "patch",
      path: "/users/{id}",
      operationId: "changeUser",
      summary: "Change a user's address, role or budget, or disable them",
      scope: "full",
      audit: "people.changed",
      request: { ...one, body: jsonBody(personChanges) },
      responses: answers("The user.", personSchema),
    }),
    async ({ var: { actor }, req, json }) =>
      json(await changePerson(actor, req.valid("param").id, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/users/{id}",
      operationId: "deleteUser",
      summary: "Delete a user with all that is theirs",
      scope: "full",
      audit: "deletion.made",
      request: one,
      responses: noContent("They are deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteUser(await requireManaged(actor, req.valid("param").id));
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/users/{id}/reset-link",
      operationId: "issueResetLink",
      summary: "Make a link with which a user sets a new password",
      scope: "full",
      audit: "people.reset-link",
      request: one,
      responses: answers("The link.", z.object({ url, expiresAt: z.iso.datetime() })),
    }),
    async ({ var: { actor }, req, json }) =>
      json(await issueResetLink(await requireManaged(actor, req.valid("param").id)), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/invitations",
      operationId: "invite",
      summary: "Make a link with which somebody joins",
      scope: "full",
      audit: "people.invited",
      request: { body: jsonBody(invitationInput) },
      responses: { 201: json("The invitation.", invitationSchema.extend({ url })), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await invite(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "get",
      path: "/invitations",
      operationId: "listInvitations",
      summary: "List the invitations that are open",
      scope: "full",
      request: all,
      responses: answers("A page.", pageSchema(invitationSchema)),
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listInvitations(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/invitations/{id}",
      operationId: "revokeInvitation",
      summary: "Revoke an invitation",
      scope: "full",
      audit: "people.changed",
      request: one,
      responses: noContent("It is revoked."),
    }),
    async ({ var: { actor }, req, body }) => {
      await revokeInvitation(actor, req.valid("param").id);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/sign-up",
      operationId: "getSignUp",
      summary: "Read whether sign-up is open",
      scope: "full",
      responses: answers("The setting.", signUp),
    }),
    async ({ json }) => json({ open: await isSignUpOpen() }, 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/sign-up",
      operationId: "changeSignUp",
      summary: "Open or close sign-up",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(signUp) },
      responses: answers("The setting.", signUp),
    }),
    async ({ var: { actor }, req, json }) => {
      requireAdmin(actor);
      await changeValue("signUp", () => (req.valid("json").open ? "open" : ""));
      return json(req.valid("json"), 200);
    },
  );
