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
  operation,
  pageQueryOf,
  pageSchema,
} from "../router";

const one = { params: idParameter };
const all = { query: pageQueryOf(1000) };
const signUp = z.strictObject({
  open: z.boolean().describe("Whether anybody who reaches Parlor can make an account."),
});
const url = z.string().describe("Shown only now. It works once.");

export const peopleRoutes = createRouter()
  .openapi(
    {
      ...operation("get", "/users", "listUsers", "List the users"),
      request: all,
      responses: answers("A page.", pageSchema(personSchema)),
    },
    async ({ var: { actor }, req, json }) => json(pageOfList(await listPeople(actor), req.valid("query")), 200),
  )
  .openapi(
    {
      ...operation("post", "/users", "addUser", "Add a member, who signs in by OpenID Connect or a reset link"),
      request: { body: jsonBody(z.strictObject({ email: emailInput })) },
      responses: { 201: json("The user.", personSchema), ...failures },
    },
    async ({ var: { actor }, req, json }) => json(await addPerson(actor, req.valid("json").email), 201),
  )
  .openapi(
    {
      ...operation("patch", "/users/{id}", "changeUser", "Change a user's address, role or budget, or disable them"),
      request: { ...one, body: jsonBody(personChanges) },
      responses: answers("The user.", personSchema),
    },
    async ({ var: { actor }, req, json }) =>
      json(await changePerson(actor, req.valid("param").id, req.valid("json")), 200),
  )
  .openapi(
    {
      ...operation("delete", "/users/{id}", "deleteUser", "Delete a user with all that is theirs"),
      request: one,
      responses: noContent("They are deleted."),
    },
    async ({ var: { actor }, req, body }) => {
      await deleteUser(await requireManaged(actor, req.valid("param").id));
      return body(null, 204);
    },
  )
  .openapi(
    {
      ...operation(
        "post",
        "/users/{id}/reset-link",
        "issueResetLink",
        "Make a link with which a user sets a new password",
      ),
      request: one,
      responses: answers("The link.", z.object({ url, expiresAt: z.iso.datetime() })),
    },
    async ({ var: { actor }, req, json }) =>
      json(await issueResetLink(await requireManaged(actor, req.valid("param").id)), 200),
  )
  .openapi(
    {
      ...operation("post", "/invitations", "invite", "Make a link with which somebody joins"),
      request: { body: jsonBody(invitationInput) },
      responses: { 201: json("The invitation.", invitationSchema.extend({ url })), ...failures },
    },
    async ({ var: { actor }, req, json }) => json(await invite(actor, req.valid("json")), 201),
  )
  .openapi(
    {
      ...operation("get", "/invitations", "listInvitations", "List the invitations that are open"),
      request: all,
      responses: answers("A page.", pageSchema(invitationSchema)),
    },
    async ({ var: { actor }, req, json }) => json(pageOfList(await listInvitations(actor), req.valid("query")), 200),
  )
  .openapi(
    {
      ...operation("delete", "/invitations/{id}", "revokeInvitation", "Revoke an invitation"),
      request: one,
      responses: noContent("It is revoked."),
    },
    async ({ var: { actor }, req, body }) => {
      await revokeInvitation(actor, req.valid("param").id);
      return body(null, 204);
    },
  )
  .openapi(
    {
      ...operation("get", "/sign-up", "getSignUp", "Read whether sign-up is open"),
      responses: answers("The setting.", signUp),
    },
    async ({ json }) => json({ open: await isSignUpOpen() }, 200),
  )
  .openapi(
    {
      ...operation("put", "/sign-up", "changeSignUp", "Open or close sign-up"),
      request: { body: jsonBody(signUp) },
      responses: answers("The setting.", signUp),
    },
    async ({ var: { actor }, req, json }) => {
      requireAdmin(actor);
      await changeValue("signUp", () => (req.valid("json").open ? "open" : ""));
      return json(req.valid("json"), 200);
    },
  );
