/**
 * The floor: the provider's bytes, passed on unread.
 * @param {Request} request
 * @returns {Promise<Response>}
 */
export async function POST(request) {
  const { prompt } = await request.json();
  const { body } = await fetch(`${process.env.OPENAI_BASE_URL}/chat/completions`, {
    method: "POST",
    body: JSON.stringify({ model: "alpha", messages: [{ role: "user", content: prompt }], stream: true }),
  });
  return new Response(body, { headers: { "content-type": "text/event-stream", "cache-control": "no-transform" } });
}
