import { z } from "zod";
import { usageOf } from "@/lib/base/message/parts";
import type { ImageRequest, MadeImages } from "@/lib/models/media-request";
import type { Endpoint } from "@/lib/models/model";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { requestJson } from "@/lib/models/transport/transport";
import { MAX_IMAGE_ANSWER_LENGTH } from "./openai-media";

const RATIOS = { square: "1:1", landscape: "3:2", portrait: "2:3" };

const part = z.object({
  text: z.string().optional(),
  thought: z.boolean().optional(),
  inlineData: z.object({ mimeType: z.string(), data: z.string() }).optional(),
});
const answerSchema = z.object({
  candidates: z
    .array(
      z.object({
        content: z.object({ parts: z.array(part).default([]) }).optional(),
        finishReason: z.string().optional(),
      }),
    )
    .default([]),
  promptFeedback: z.object({ blockReason: z.string().optional() }).optional(),
  usageMetadata: z
    .object({
      promptTokenCount: z.number().optional(),
      candidatesTokenCount: z.number().optional(),
      candidatesTokensDetails: z
        .array(z.object({ modality: z.string(), tokenCount: z.number().optional() }))
        .optional(),
    })
    .default({}),
});

/** Gemini's image models make and change pictures through the route that chats use. */
export async function makeGeminiImages(
  endpoint: Endpoint,
  name: string,
  { prompt, images: given, shape, signal }: ImageRequest,
): Promise<MadeImages> {
  const inline = given.map(({ mediaType, bytes }) => ({
    inlineData: { mimeType: mediaType, data: bytes.toString("base64") },
  }));
  const body = JSON.stringify({
    contents: [{ role: "user", parts: [...inline, { text: prompt }] }],
    generationConfig: { responseModalities: ["TEXT", "IMAGE"], imageConfig: shape && { aspectRatio: RATIOS[shape] } },
  });
  const url = `${endpoint.baseUrl}/models/${encodeURIComponent(name)}:generateContent`;
  const { data } = answerSchema.safeParse(
    await requestJson(endpoint, { url, body, signal, maxLength: MAX_IMAGE_ANSWER_LENGTH }),
  );
  if (!data) throw providerFailure(endpoint, "bad-response", "the answer has no picture");
  const { candidates, promptFeedback, usageMetadata: counts } = data;
  // What it draws while it thinks are drafts.
  const parts = candidates[0]?.content?.parts.filter(({ thought }) => !thought) ?? [];
  const images = parts.flatMap(({ inlineData }) =>
    inlineData ? { mediaType: inlineData.mimeType, data: inlineData.data } : [],
  );
  const said = parts.map(({ text = "" }) => text).join("");
  if (images.length === 0)
    throw providerFailure(endpoint, "rejected", said || (promptFeedback?.blockReason ?? candidates[0]?.finishReason));
  const pictured = counts.candidatesTokensDetails?.find(({ modality }) => modality === "IMAGE")?.tokenCount;
  return {
    images,
    usage: usageOf(counts.promptTokenCount, counts.candidatesTokenCount),
    billing: { imageOutputTokens: pictured ?? counts.candidatesTokenCount },
  };
}
