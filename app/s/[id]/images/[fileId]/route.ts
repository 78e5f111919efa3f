import { findSharedImage } from "@/lib/conversations/shares";
import { imageResponse } from "@/lib/entry/api/download";

/** An image that a model made in a shared conversation. Like the page, it needs no sign-in. */
export async function GET(
  _request: Request,
  { params }: { params: Promise<{ id: string; fileId: string }> },
): Promise<Response> {
  const { id, fileId } = await params;
  const file = await findSharedImage(id, fileId);
  // A revoked link must stop showing it at once.
  return file ? imageResponse(file, "", "no-store") : new Response(null, { status: 404 });
}
