import type { Answer } from "@/components/kit/api/routes";
import type { Clock } from "./periods";

/** What the server sends along with a page, so that the sidebar and the model are there before anything is asked for. */
export interface FirstScreen {
  recent: Answer<"GET /v1/conversations">;
  pinned: Answer<"GET /v1/conversations">;
  folders: Answer<"GET /v1/folders">;
  /** Absent if a provider is slow to list its models. */
  catalog?: Answer<"GET /v1/models">;
  /** The model last picked in this browser. */
  pickedModel?: string;
  /** By which the server grouped the chats into days. */
  clock: Clock;
}
