import type { Workaround } from "@/lib/models/model";

// A value that is only out of range is the caller's to mend.
const REFUSES_FIELD =
  /not support|unsupported|unrecognized|unknown|unexpected|not (allowed|permitted|enabled|available)|extra (inputs|fields)|must be verified/i;

/** For a provider that names a field of the request as one that it does not take. */
export function whenRefused(field: string, name = `no ${field}`, named = new RegExp(`\\b${field}\\b`)): Workaround {
  return {
    name,
    answers: (refusal, body) => body.includes(`"${field}":`) && named.test(refusal) && REFUSES_FIELD.test(refusal),
  };
}

/** Workarounds that change only the prompt, and so suit every protocol. `adaptHistory` applies them. */
export const UNSIGNED: Workaround = {
  name: "unsigned",
  answers: (refusal, body) =>
    /signature|thinking.{0,40}block|block is bound|encrypted.content|reasoning.details/i.test(refusal) &&
    /"(signature|thoughtSignature|thought_signature|encrypted_content|reasoning_details|data)":/.test(body),
  forOneRequest: true,
};

export const SHORT_CALL_IDS: Workaround = {
  name: "short call ids",
  answers: (refusal) =>
    /(tool.?calls?|tool.?use|call)(\W+\d+)?\W{1,3}ids?\b.{0,80}(long|length|pattern|must be)/i.test(refusal),
};

export const NO_SYSTEM_ROLE: Workaround = {
  name: "no system role",
  answers: (refusal, body) =>
    /"role":"(system|developer)"|"(systemInstruction|instructions|system)":/.test(body) &&
    /not support '(system|developer)'|(system|developer) (role|message|instruction|prompt)s? (is |are )?not (supported|enabled)/i.test(
      refusal,
    ),
};

export const promptWorkarounds = [UNSIGNED, SHORT_CALL_IDS, NO_SYSTEM_ROLE];
