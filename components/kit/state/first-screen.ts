import type { Answer } from "@/components/kit/api/routes";
import type { Clock } from "./periods";

/** The data sent along with a page, so that the sidebar and the model picker render without any request. */
export interface FirstScreen {
  /** The first page of the conversations that are not pinned. */
  recent: Answer<"GET /v1/conversations">;
  pinned: Answer<"GET /v1/conversations">;
  folders: Answer<"GET /v1/folders">;
  /** Absent if a provider is slow to list its models. */
  catalog?: Answer<"GET /v1/models">;
  /** The model last picked in this browser. */
  pickedModel?: string;
  /** The server's clock, so that hydration groups the chats into the same days as the server's render. */
  clock: Clock;
}
