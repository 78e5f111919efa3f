import { auth } from "@/lib/access/accounts/auth";
import { findActor } from "@/lib/access/accounts/credentials";
import { recordEvent } from "@/lib/access/audit/audit";
import { forPage } from "../../signed-in";

export async function GET({ url, headers }: Request): Promise<Response> {
  const cookies = await forPage(auth().redeemSignInToken(new URL(url).searchParams.get("token") ?? "", headers));
  const cookieHeader = cookies.map((cookie) => cookie.split(";")[0]).join("; ");
  const signedIn = await forPage(findActor(new Headers({ cookie: cookieHeader })));
  if (signedIn) await forPage(recordEvent(signedIn, "sign-in.succeeded", { detail: "a link from the terminal" }));
  // A used link is no error for a browser that is already signed in.
  const actor = signedIn || (await forPage(findActor(headers)));
  const location = actor ? "/" : "/sign-in?spent=1";
  return new Response(null, {
    status: 303,
    headers: [
      ["location", location],
      ["cache-control", "no-store"],
      ...cookies.map((cookie): [string, string] => ["set-cookie", cookie]),
    ],
  });
}

/** By default Next answers HEAD by running GET, so a link checker would use up the one-time token. */
export function HEAD(): Response {
  return new Response(null);
}
