// The types of every route that the page calls. Those of the API come from docs/openapi.json, by "npm run openapi".
import type { z } from "zod";
import type { paths as Answers } from "@/client/answers";
import type { paths as Requests } from "@/client/schema";
import type { joinInput } from "@/lib/access/accounts/invitations";
import type { PhoneLink } from "@/lib/access/accounts/phone-sign-in";
import type { Enrollment } from "@/lib/access/accounts/second-factor";
import type { Defaults } from "@/lib/access/preferences/defaults";
import type { ConversationSettings, Preferences } from "@/lib/base/domain/steering";
import type { BlobReference } from "@/lib/base/message/blob-reference";
import type { InForce } from "@/lib/chat/resolve/in-force";
import type { readThread, Thread } from "@/lib/conversations/thread";
import type { Row } from "@/lib/features/extraction/read-extractions";
import type { ProviderSummary } from "@/lib/models/providers/provider-summary";
import type { Page } from "@/lib/platform/storage/page";

type Method = "get" | "post" | "put" | "patch" | "delete";
type Json<Holder> = Holder extends { content: { "application/json": infer Value } } ? Value : undefined;
type Success<Operation> = Operation extends { responses: infer All }
  ? Json<All[keyof All & (200 | 201 | 202 | 204)]>
  : never;

/** The OpenAPI document types a boolean query parameter as "true" | "false". This lets callers pass a boolean. */
type WithFlags<Query> = {
  [Name in keyof Query]: "true" extends Query[Name]
    ? string extends Query[Name]
      ? Query[Name]
      : boolean
    : Query[Name];
};

type InputOf<Operation> = Operation extends { parameters: { path?: infer Params; query?: infer Query } }
  ? ([NonNullable<Params>] extends [never] ? unknown : { params: Params }) &
      ([NonNullable<Query>] extends [never] ? unknown : { query?: WithFlags<NonNullable<Query>> }) &
      (Operation extends { requestBody: infer Body } ? { body?: Json<Body> } : { body?: Blob })
  : never;

type ApiRoute = {
  [Path in keyof Requests]: {
    [Verb in Method]: Path extends `/api${infer Short}`
      ? {
          name: `${Uppercase<Verb>} ${Short}`;
          input: InputOf<Requests[Path][Verb]>;
          answer: Success<Answers[Path][Verb]>;
        }
      : never;
  }[{ [Verb in Method]: undefined extends Requests[Path][Verb] ? never : Verb }[Method]];
}[keyof Requests];

type SignInAnswer = { needsCode: true } | undefined;

/** The routes in lib/entry/api/routes/page.ts, second-factor.ts and sign-in.ts, which are not in the OpenAPI document. */
interface PageRoutes {
  "GET /page/threads/{id}": {
    input: { params: { id: string }; query?: Partial<Parameters<typeof readThread>[2]> };
    answer: Thread;
  };
  "GET /page/blobs/{id}/{bytes}": { input: { params: BlobReference }; answer: unknown };
  "POST /page/in-force": {
    input: { body: { model?: string; settings: ConversationSettings; folderId?: string } };
    answer: InForce;
  };
  "POST /page/phone-link": { input: { body: object }; answer: PhoneLink };
  "PUT /page/workspace/{id}": { input: { params: { id: string } }; answer: undefined };
  "POST /page/second-factor/begin": { input: { body: { password: string } }; answer: Enrollment };
  "POST /page/second-factor/confirm": { input: { body: { code: string } }; answer: undefined };
  "POST /page/second-factor/recovery-codes": {
    input: { body: { password: string } };
    answer: Pick<Enrollment, "recoveryCodes">;
  };
  "POST /page/second-factor/turn-off": { input: { body: { password: string } }; answer: undefined };
  "POST /auth/password": { input: { body: { email: string; password: string; code?: string } }; answer: SignInAnswer };
  "POST /auth/join": { input: { body: z.input<typeof joinInput> }; answer: SignInAnswer };
}

type Routes = { [Each in ApiRoute as Each["name"]]: Each } & PageRoutes;

/** A method and a path under /api, such as "PATCH /v1/keys/{id}". */
export type Route = keyof Routes;

type Fitting<Types extends { [Name in keyof Types]: Name extends Route ? Routes[Name]["answer"] : never }> = Types;

/**
 * Answers for which the server's own type is more precise than the OpenAPI document's. Each must be assignable to the
 * document's type.
 */
type Narrowed = Fitting<{
  "GET /v1/defaults": Defaults;
  "GET /v1/preferences": Preferences;
  "GET /v1/providers": Page<ProviderSummary>;
  "GET /v1/extractions/{id}/rows": Page<Row>;
}>;

/** The route's `params` (for its path), `query` and `body`. */
export type Input<Name extends Route> = Routes[Name]["input"];
export type Answer<Name extends Route> = Name extends keyof Narrowed ? Narrowed[Name] : Routes[Name]["answer"];
export type BodyOf<Name extends Route> = Input<Name> extends { body?: infer Body } ? NonNullable<Body> : never;
export type QueryOf<Name extends Route> = Input<Name> extends { query?: infer Query } ? NonNullable<Query> : never;

/** The last argument of a call, which can be left out unless the path has parameters. */
export type InputArgument<Name extends Route, More = unknown> = Name extends `${string}{${string}`
  ? [input: Input<Name> & More]
  : [input?: Input<Name> & More];
