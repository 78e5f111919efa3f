import { createOpenAI } from "@ai-sdk/openai";
import { streamText } from "ai";

/**
 * The baseline: the AI SDK's usual route, which authenticates nobody and saves nothing.
 * @param {Request} request
 * @returns {Promise<Response>}
 */
export async function POST(request) {
  const { prompt } = await request.json();
  const model = createOpenAI({ baseURL: process.env.OPENAI_BASE_URL, apiKey: "none" }).chat("alpha");
  return streamText({ model, prompt }).toUIMessageStreamResponse();
}
