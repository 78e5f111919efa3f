import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { IdentityProvider } from "@/testing/fakes/identity-provider";
import { useParlor } from "@/testing/harness/use-parlor";
import { signedIn, Visitor } from "@/testing/harness/visitor";

const identity = new IdentityProvider();
beforeAll(() => identity.start());
afterAll(() => identity.stop());
const app = useParlor(() => ({
  PARLOR_OIDC_ISSUER: identity.issuer,
  PARLOR_OIDC_CLIENT_ID: identity.clientId,
  PARLOR_OIDC_CLIENT_SECRET: identity.clientSecret,
}));
const password = "long enough, surely";
let count = 0;

/** The address that the browser is signed in as, or else the problem that the sign-in page is told of. */
async function signIn(token, info = {}, visitor = new Visitor(app.parlor.url)) {
  Object.assign(identity, { token: { sub: `subject ${count++}`, ...token }, info });
  let target = "/api/auth/oidc";
  for (let hop = 0; hop < 3; hop++) target = (await visitor.visit(target)).headers.get("location");
  return target === "/" ? (await visitor.ok("GET", "/account")).email : target.split("problem=")[1];
}

async function addUser() {
  return (await app.api.ok("POST", "/users", { email: `kim.${count++}@example.com` })).email;
}

const person = async (email) => (await app.api.ok("GET", "/users")).items.find((user) => user.email === email);

test.each([
  ["Google", { email_verified: true, hd: "example.com" }, true],
  ["Cognito, with a boolean as text", { email_verified: "true" }, true],
  ["Entra with xms_edov", { tid: "tenant", xms_edov: true }, true],
  ["Entra with xms_edov as 1", { tid: "tenant", xms_edov: "1" }, true],
  ["Entra without it", { tid: "tenant" }, false],
  ["Entra, for a domain that the tenant has not proved", { tid: "tenant", xms_edov: false }, false],
  ["Authentik", { email_verified: false }, false],
  ["a provider that says false as text", { email_verified: "false" }, false],
  ["a provider that contradicts itself", { email_verified: false, xms_edov: true }, false],
])("the token of %s", async (_, claims, isVerified) => {
  const email = await addUser();
  expect(await signIn({ email: email.toUpperCase(), ...claims })).toBe(isVerified ? email : "unverified");
});

test("an address is not verified by another source's word, and is not taken for one that looks like it", async () => {
  const email = await addUser();
  expect([
    await signIn({ email_verified: true }, { email }),
    await signIn({ preferred_username: email, xms_edov: true }),
    await signIn({ email: email.replace("k", "\u212a"), email_verified: true }),
    await signIn({}, { email, email_verified: true }),
  ]).toEqual(["unverified", "unverified", "closed", email]);
});

test("a provider that takes the secret only in the body gets it there", async () => {
  const { authMethods } = identity;
  onTestFinished(() => void Object.assign(identity, { authMethods }));
  identity.authMethods = ["client_secret_post"];
  const email = await addUser();
  expect(await signIn({ email, email_verified: true })).toBe(email);
});

test("a trusted issuer's addresses count, but not for an account whose address nobody has confirmed", async () => {
  await app.isolate({ PARLOR_OIDC_TRUST_EMAIL: "true" });
  const authentik = await addUser();
  const entra = await addUser();
  const token = new URL((await app.api.ok("POST", "/invitations")).url).searchParams.get("token");
  await new Visitor(app.parlor.url).ok("POST", "/api/auth/join", { token, email: "boss@example.com", password });
  expect([
    await signIn({ email: authentik, email_verified: false }),
    await signIn({ email: entra }),
    await signIn({ email: "boss@example.com" }),
    await signIn({ email: "owner@parlor.invalid" }),
    await signIn({}),
  ]).toEqual([authentik, entra, "unverified", "unverified", "unverified"]);
});

test("trust gives no second person an account that is linked, until the operator unlinks it", async () => {
  await app.isolate({ PARLOR_OIDC_TRUST_EMAIL: "true" });
  const email = await addUser();
  const first = new Visitor(app.parlor.url);
  expect([
    await signIn({ sub: "first", email }, {}, first),
    await signIn({ sub: "second", email }),
    await signIn({ sub: "first", email }),
  ]).toEqual([email, "unverified", email]);
  await app.parlor.run(["user", "unlink", email]).output();
  expect([
    (await first.call("GET", "/account")).status,
    await signIn({ sub: "second", email }),
    await signIn({ sub: "first", email }),
    await signIn({ sub: "third", email, email_verified: true }),
  ]).toEqual([401, email, "unverified", email]);
});

test("groups let people in, and set their role and workspaces at each sign-in", async () => {
  await app.isolate({
    PARLOR_OIDC_GROUPS_CLAIM: "realm_access.roles",
    PARLOR_OIDC_SCOPES: "profile, email",
    PARLOR_OIDC_ADMIN_GROUPS: "it",
    PARLOR_OIDC_WORKSPACES: "cn=sales,dc=example=Sales; lab=Lab; typo=Nowhere",
  });
  const ids = {};
  for (const name of ["Sales", "Lab", "Club"]) ids[name] = (await app.api.ok("POST", "/workspaces", { name })).id;
  const email = "new@example.com";
  const token = { sub: "new", email, email_verified: true };
  const inGroups = (...roles) => ({ ...token, realm_access: { roles } });
  async function rights() {
    const { role, workspaceIds } = await person(email);
    return [role, ...Object.keys(ids).filter((name) => workspaceIds.includes(ids[name])), workspaceIds.length];
  }
  expect([await signIn(inGroups("typo")), await signIn({ ...inGroups("it"), email_verified: false })]).toEqual([
    "closed",
    "unverified",
  ]);
  const earlier = new Visitor(app.parlor.url);
  expect(await signIn(inGroups("cn=sales,dc=example", "it"), {}, earlier)).toBe(email);
  expect([await rights(), identity.scope]).toEqual([["admin", "Sales", 1], "openid email profile"]);
  await earlier.ok("POST", "/invitations");

  await signIn(token, inGroups("lab"));
  expect([await rights(), (await app.api.ok("GET", "/invitations")).items]).toEqual([["member", "Lab", 1], []]);
  expect(await signIn({ ...token, _claim_names: { "realm_access.roles": "src1" } })).toBe("provider");
  expect(await rights()).toEqual(["member", "Lab", 1]);

  expect([await signIn(token), (await earlier.call("GET", "/account")).status]).toEqual(["no-workspace", 401]);
  await app.api.ok("PUT", `/workspaces/${ids.Club}/members/${(await person(email)).id}`);
  await signIn(inGroups("lab"));
  expect(await rights()).toEqual(["member", "Lab", "Club", 2]);
  expect((await app.parlor.run(["doctor"]).result()).stdout).toContain("no single workspace is called Nowhere");

  await (await signedIn(app.parlor)).ok("PUT", "/account/password", { email: "owner@example.com", password });
  const owner = await person("owner@example.com");
  expect(await signIn({ email: owner.email, email_verified: true })).toBe(owner.email);
  expect(await person(owner.email)).toEqual(owner);
});
