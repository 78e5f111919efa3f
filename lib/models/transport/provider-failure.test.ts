import { expect, test } from "vitest";
import { responseFailure } from "./provider-failure";

const endpoint = { id: "p", name: "P", headers: {} };
const failureOf = (status, body) => responseFailure(endpoint, status, {}, JSON.stringify(body));
const google = (quotaId, limit) => ({
  error: {
    message: `You exceeded your current quota. Quota exceeded for metric: requests, limit: ${limit}`,
    details: [{ violations: [{ quotaId }] }, { retryDelay: "7s" }],
  },
});
const error = (message, code?) => ({ error: { message, code } });

test.each([
  ["Google's limit for a minute", 429, google("RequestsPerMinute", 15), "rate-limit"],
  ["Google's limit for a day", 429, google("RequestsPerDayPerProject", 20), "quota"],
  ["Google's limit of zero", 429, google("RequestsPerMinute", 0), "quota"],
  [
    "Groq's spent minute",
    429,
    error("Rate limit reached on tokens per minute (TPM): Limit 6000, Used 5034"),
    "rate-limit",
  ],
  [
    "OpenAI's request that no minute can hold",
    429,
    error("Request too large for gpt-4o on tokens per min (TPM): Limit 30000, Requested 342389."),
    "context-too-long",
  ],
  ["Together's unknown model", 404, error("Unable to access model acme/x.", "model_not_available"), "unknown-model"],
  ["Azure's unknown deployment", 404, error("The API deployment for this resource does not exist."), "unknown-model"],
  [
    "Perplexity's unknown model",
    400,
    error("Invalid model 'x'. Permitted models can be found in the docs."),
    "unknown-model",
  ],
  [
    "Together's long prompt",
    422,
    error("Input validation error: `inputs` tokens + `max_new_tokens` must be <= 8193."),
    "context-too-long",
  ],
  [
    "Perplexity's long prompt",
    400,
    error("Messages have 8865 tokens, which exceeds the max limit of 8192 tokens."),
    "context-too-long",
  ],
  ["Perplexity's other words for it", 400, error("The total length of all messages is too long."), "context-too-long"],
  [
    "xAI's long prompt",
    400,
    { error: "This model's maximum prompt length is 131072 but the request contains 140000 tokens." },
    "context-too-long",
  ],
])("%s is told apart", (_name, status, body, cause) => expect(failureOf(status, body).details.cause).toBe(cause));

test("Google's delay is waited for", () => {
  expect(failureOf(429, google("RequestsPerMinute", 15)).details).toMatchObject({
    retryable: true,
    retryAfterMs: 8000,
  });
});

test("Mistral's list of problems is shown, however it is wrapped", () => {
  const detail = [{ type: "extra_forbidden", loc: ["body", "top_k"], msg: "Extra inputs are not permitted" }];
  for (const body of [{ detail }, { object: "error", message: { detail } }])
    expect(failureOf(422, body).message).toContain("(top_k: Extra inputs are not permitted)");
});
