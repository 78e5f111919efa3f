"use server";

import { z } from "zod";
import { decide, decisionInput } from "@/lib/chat/approvals";
import { toolReference } from "@/lib/steering/tools/tool-input";
import { byHandInput, changePermission, runByHand } from "@/lib/steering/tools/tools";
import { action } from "./action";

export const decideOnCall = action(
  decisionInput.extend({ runId: z.string().max(100), alwaysAllow: toolReference.optional() }),
  async (actor, { runId, alwaysAllow, ...decision }) => {
    if (alwaysAllow) await changePermission(actor, alwaysAllow, "always");
    await decide(actor, runId, decision);
  },
);

export const runToolByHand = action(byHandInput.extend({ name: toolReference }), (actor, { name, ...input }) =>
  runByHand(actor, name, input),
);
