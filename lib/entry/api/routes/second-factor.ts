import { z } from "zod";
import {
  beginSecondFactor,
  confirmSecondFactor,
  renewRecoveryCodes,
  turnOffSecondFactor,
} from "@/lib/access/accounts/second-factor";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { createRouter } from "../router";
import { signIn } from "./sign-in";

const passwordBody = z.strictObject({ password: z.string().max(200) });
const codeBody = z.strictObject({ code: z.string().max(100) });

/** For Parlor's own pages. They need a signed-in browser, so they are not part of the public API. */
export const secondFactorRoutes = createRouter()
  .post("/begin", async (context) => {
    const { password } = parseInput(passwordBody, await context.req.json());
    return context.json(await beginSecondFactor(context.var.actor, context.req.raw.headers, password));
  })
  .post("/confirm", async (context) => {
    const { code } = parseInput(codeBody, await context.req.json());
    await signIn(context, await confirmSecondFactor(context.var.actor, context.req.raw.headers, code), "a first code");
    return context.body(null, 204);
  })
  .post("/recovery-codes", async (context) => {
    const { password } = parseInput(passwordBody, await context.req.json());
    return context.json({
      recoveryCodes: await renewRecoveryCodes(context.var.actor, context.req.raw.headers, password),
    });
  })
  .post("/turn-off", async (context) => {
    await turnOffSecondFactor(context.var.actor, parseInput(passwordBody, await context.req.json()).password);
    return context.body(null, 204);
  });
