import { auth } from "@/lib/access/accounts/auth";
import { findActor } from "@/lib/access/accounts/credentials";
import { redeemPhoneCode } from "@/lib/access/accounts/phone-sign-in";
import { cookieHeaderOf } from "@/lib/access/accounts/session-cookies";
import { openSession } from "@/lib/access/accounts/sessions";
import { recordEvent } from "@/lib/access/audit/audit";
import { forPage } from "../../signed-in";

/** The Set-Cookie values of the sign-in that a printed link's token or a QR code gives. None if it is spent. */
async function redeem(query: URLSearchParams, headers: Headers): Promise<string[]> {
  const code = query.get("code");
  if (code) {
    const user = await redeemPhoneCode(code);
    return user ? openSession(user, headers, "a QR code") : [];
  }
  const cookies = await auth().redeemSignInToken(query.get("token") ?? "", headers);
  const signedIn = await actorWith(cookies);
  if (signedIn) await recordEvent(signedIn, "sign-in.succeeded", { detail: "a link from the terminal" });
  return cookies;
}

function actorWith(cookies: string[]): ReturnType<typeof findActor> {
  return findActor(new Headers({ cookie: cookieHeaderOf(cookies) }));
}

export async function GET({ url, headers }: Request): Promise<Response> {
  const cookies = await forPage(redeem(new URL(url).searchParams, headers));
  const signedIn = await forPage(actorWith(cookies));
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
