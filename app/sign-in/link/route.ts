import { auth } from "@/lib/access/accounts/auth";
import { findActor } from "@/lib/access/accounts/credentials";
import { recordEvent } from "@/lib/access/audit/audit";
import { forPage } from "../../signed-in";

export async function GET({ url, headers }: Request): Promise<Response> {
  const cookies = await forPage(auth().redeemSignInToken(new URL(url).searchParams.get("token") ?? "", headers));
  const signedIn = await forPage(
    findActor(new Headers({ cookie: cookies.map((cookie) => cookie.split(";")[0]).join("; ") })),
  );
  if (signedIn) await forPage(recordEvent(signedIn, "sign-in.succeeded", { detail: "a link from the terminal" }));
  const location = signedIn || (await forPage(findActor(headers))) ? "/" : "/sign-in?spent=1";
  return new Response(null, {
    status: 303,
    headers: [
      ["location", location],
      ["cache-control", "no-store"],
      ...cookies.map((cookie): [string, string] => ["set-cookie", cookie]),
    ],
  });
}

/** Next would answer HEAD with GET, and a program that checks the link would spend it. */
export function HEAD(): Response {
  return new Response(null);
}
