/** A message as a share link shows it. Released shapes only ever gain optional fields. */
export interface SharedMessage {
  role: "user" | "assistant";
  model: string | null;
  content: string;
  /** The images that the model made. They stay files of the conversation. */
  images?: { id: string; name: string }[];
  webSources?: { url: string; title: string; number?: number }[];
}
