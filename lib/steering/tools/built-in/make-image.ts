import { namesOfLater } from "@/lib/base/domain/tool";
import { IMAGE_MS, makeImages } from "@/lib/models/media/media-calls";
import { type ImageRequest, type Media, shapes } from "@/lib/models/media-request";
import { argumentsSchema, type CallingRun, type RegisteredTool } from "../tool";

export const imageToolNames = namesOfLater("make_image");

const MAX_EDITED = 4;
const GRACE_MS = 30_000;
const SHOWN = "The picture is made, and the user sees it. Do not link to it or describe it at length.";

interface Arguments extends Pick<ImageRequest, "prompt" | "shape"> {
  edit?: boolean;
  back?: number;
}

async function picturesToEdit(calling: CallingRun | undefined, back = 1): Promise<Media[]> {
  const pictures = (await calling?.reply.pictures(back - 1)) ?? [];
  if (pictures.length === 0) throw new Error("There is no such picture in this conversation to change.");
  if (pictures.length > MAX_EDITED) throw new Error(`At most ${MAX_EDITED} pictures can be changed at once.`);
  return pictures;
}

export const makeImage: RegisteredTool = {
  name: "make_image",
  description:
    "Makes a picture from a description, or changes one that is in the conversation. The user sees it at once.",
  parameters: argumentsSchema(
    {
      prompt: {
        type: "string",
        minLength: 1,
        maxLength: 4000,
        description: "The picture in detail or, with edit, what to change.",
      },
      shape: { type: "string", enum: shapes },
      edit: { type: "boolean", description: "True to change the latest picture that was made or attached." },
      back: { type: "integer", minimum: 1, description: "With edit: 2 for the picture before the latest, and so on." },
    },
    "prompt",
  ),
  source: "built-in",
  approval: "always",
  timeoutMs: IMAGE_MS + GRACE_MS,
  async call(values, { user, conversationId, callId, signal }, calling) {
    const { prompt, shape, edit, back } = values as unknown as Arguments;
    const given = edit ? await picturesToEdit(calling, back) : [];
    const how = { owner: calling?.owner ?? user, conversationId, signal };
    const { images } = await makeImages({ prompt, shape, images: given }, how);
    if (!calling) return { result: "", images };
    const made = await Promise.all(images.map((image) => calling.reply.addFile({ ...image, callId })));
    const files = made.flatMap((part) => (part ? { id: part.fileId, name: part.name } : []));
    if (files.length === 0) throw new Error("The picture was made, but could not be kept.");
    return { result: { files }, forModel: SHOWN };
  },
};
