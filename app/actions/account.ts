"use server";

import { z } from "zod";
import { auth } from "@/lib/access/accounts/auth";
import { requireSameOrigin } from "@/lib/access/accounts/same-origin";
import { claimInstallation } from "@/lib/access/accounts/setup";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { type Result, resultOf } from "./action";

/** The one action that needs no sign-in. It returns the path that signs the new owner in. */
export async function becomeOwner(code: string): Promise<Result<string>> {
  return resultOf((headers) => {
    requireSameOrigin(headers);
    return claimInstallation(headers, parseInput(z.string().max(200), code));
  });
}

export async function signOut(): Promise<Result<void>> {
  return resultOf((headers) => {
    requireSameOrigin(headers);
    return auth().signOut(headers);
  });
}
